/* What a study keeps of one member, for the document layer alone. */
#ifndef OWNS_SWEEP_MEMBER_H
#define OWNS_SWEEP_MEMBER_H

#include "sweep/spec.h"
#include "sweep/study.h"

enum { MEMBER_MAX_STATIONS = 500, MEMBER_MAX_NEUTRAL = 12 };

typedef enum { MEMBER_PENDING, MEMBER_SUCCEEDED, MEMBER_FAILED, MEMBER_CANCELLED } member_state;

/* Those of a result's conditions that are kept. */
typedef enum {
  MEMBER_OMEGA,
  MEMBER_F,
  MEMBER_STROUHAL,
  MEMBER_FREQUENCY,
  MEMBER_BETA,
  MEMBER_M,
  MEMBER_REYNOLDS,
  MEMBER_CONDITIONS
} member_condition;

extern const char *const member_state_names[], *const member_condition_names[];

typedef struct {
  double x;
  int branch; /* 1 where growth begins, 2 where it ends */
} neutral_point;

typedef struct {
  float x, y, angle, level; /* the level of silence is -INFINITY */
  float error;              /* over its own amplitude; NAN if there is none */
} member_observer;

/* A point, a line or an arc of observers. */
typedef struct {
  size_t first, points;
  int variable;
  bool tolerance_met;
  double error_estimate; /* NAN if there is none */
} member_set;

typedef struct {
  member_state state;
  json_t *summary; /* its error; or its method, estimates, warnings, wavenumber and gains */
  bool warned;
  bool amplitude_missed; /* its u_max and N-factor are known to be outside the tolerance */
  bool lacks_w;          /* its mean flow is known to have no swirl or sweep */
  double conditions[MEMBER_CONDITIONS];

  size_t stations; /* of its N-factor curve, thinned; 0 unless it is a march */
  double *x, *n;
  double max_n, max_x;
  size_t neutral_count;
  neutral_point neutral[MEMBER_MAX_NEUTRAL];

  size_t observer_count, set_count;
  member_observer *observers;
  member_set *sets;
} study_member;

struct sweep_study {
  const sweep_spec *sweep;
  study_member *members;
  json_t *notes; /* the members' distinct notes on their files */
};

/* A run of neighbouring members. */
typedef struct {
  size_t first, end;
} member_span;

/* Fills an empty member from its result. False is a lack of memory. */
bool member_read(study_member *member, const json_t *result);

/* Empties a member. */
void member_clear(study_member *member);

/* A new reference, or NULL without memory: the lists x, y and angle of a set of its observers. */
json_t *member_positions(const study_member *member, size_t set);

/* The member's N-factor at x, or NAN outside its march. */
double member_n_at(const study_member *member, double x);

/* Where along its march the member's N-factor first reaches n, or NAN. */
double member_reaches(const study_member *member, double n);

/* The member that reaches n soonest along its march, or span.end. */
size_t study_first_to_reach(const sweep_study *study, member_span span, double n);

/* Whether the member is first or last along a wave's axis, where a wider range might have found an
 * earlier transition. A value of zero is no such edge. */
bool study_at_edge(const sweep_spec *sweep, size_t index);

/* New references, or NULL without memory. docs/sweeps.md has their shapes. */
json_t *study_transition(const sweep_study *study, member_span span, double n);
json_t *study_warnings(const sweep_study *study, member_span span, double n);
json_t *study_neutral(const sweep_study *study, member_span span);
json_t *study_noise(const sweep_study *study, size_t group);

#endif
