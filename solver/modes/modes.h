/* Local modes: T(alpha) q = 0 for the system's pencil as it stands. */
#ifndef OWNS_MODES_MODES_H
#define OWNS_MODES_MODES_H

#include "equations/system.h"

enum { OWNS_DOWNSTREAM = 1, OWNS_UPSTREAM = -1 };

/* Of its top speed: a flow that runs backwards by more than this is reversed. */
#define OWNS_REVERSED 0.02

/* Of 1 / centre: round-off leaves infinite eigenvalues of a shifted problem below this. */
#define OWNS_FINITE_MODE 1e-5

/* Converges a close estimate of an eigenpair, in place; q comes back with its phase kept and unit
 * length. A q of zeros is no estimate. OWNS_NUMERICAL if it does not converge. */
owns_status owns_mode_refine(owns_system *system, owns_complex *alpha, owns_complex *q);

/* The same, to about five digits, and giving up at once on an estimate that is far off. */
owns_status owns_mode_approach(owns_system *system, owns_complex *alpha, owns_complex *q);

/* The complex frequency at which this mode meets another, or NAN if there is none nearby. q is the
 * mode's shape, and is overwritten. */
owns_status owns_mode_pinch(owns_system *system, owns_complex alpha, owns_complex *q,
                            owns_complex *meeting);

/* Every finite eigenvalue, by a dense method, with its direction by Briggs's criterion: +1 goes
 * downstream and -1 upstream. `centre` lies near, but not on, the modes of interest. */
typedef struct {
  int count;
  owns_complex *alpha;
  int *direction;
} owns_eigenvalues;

owns_status owns_modes_all(owns_system *system, owns_complex centre, owns_eigenvalues *modes);

/* Briggs's criterion for one eigenpair, by following it as Im omega grows. q is overwritten. */
owns_status owns_mode_direction(owns_system *system, owns_complex alpha, owns_complex *q,
                                int *direction);

/* The same for eigenvalues found by other means. It follows only those that could change sides. */
owns_status owns_modes_directions(owns_system *system, int count, const owns_complex *alpha,
                                  int *direction);

/* The modes near a set of shifts, from one batch of solves. */
typedef struct {
  int count;
  owns_complex alpha[OWNS_MAX_ORDER];
  double residual[OWNS_MAX_ORDER]; /* about the distance of alpha from an eigenvalue */
} owns_ritz;

typedef struct {
  int count;
  const owns_complex *shift;
  double low, high;
  /* Whether an estimate is worth the solve that gives its shape. */
  bool (*wanted)(const void *user, owns_complex alpha, double residual);
  const void *user;
} owns_search;

/* Estimates the eigenvalues that the shifts lie among. Modes are weighed by their energy between
 * y = low and high, which keeps the far field's continuous spectrum from crowding out the rest.
 * `shapes` has room for count - 1 vectors and receives each estimate's. */
owns_status owns_modes_search(owns_system *system, const owns_search *request, owns_ritz *ritz,
                              owns_complex *shapes);

/* Continuation of one mode as the equations change. */
typedef struct {
  void *user;
  /* Builds the system's pencil for t in (0, 1]. */
  void (*move)(void *user, owns_system *system, double t);
  /* Optional: sees each point reached; false ends the path there. */
  bool (*visit)(void *user, double t, owns_complex alpha);
  double first_step, longest_step;
} owns_path;

/* Carries the eigenpair from t = 0 towards 1, in steps short enough that its shape barely changes.
 * `reached` is where the path ended: short of 1 if the visitor stopped it or the mode was lost. */
owns_status owns_mode_follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                             owns_complex *q, double *reached);

/* A wave as the fluid sees it: at the frequency sigma(y) = omega - Re alpha u - beta w, with m / r
 * for beta in a round flow. Sweep and swirl can give Re alpha either sign, so sigma, and never
 * alpha alone, tells whether a wave goes with the flow. */
typedef struct {
  bool rides;       /* its crests go with the flow, or it has a critical layer, where sigma = 0 */
  double lead;      /* its speed over the fastest fluid's, both against the slowest's */
  double pitch;     /* the wavenumber that its growth is measured by: |Re alpha| without sweep */
  double crossflow; /* sigma's departure from a straight line in u, over its change along that */
} owns_doppler;

owns_doppler owns_mode_doppler(const owns_system *system, owns_complex alpha);

/* Whether the mode is plainly an instability: it rides the flow, and grows by little in a
 * wavelength. It then goes downstream with no need of Briggs's criterion. */
bool owns_mode_grows_slowly(const owns_system *system, owns_complex alpha);

/* What kind of wave a local mode is, from its shape. */
typedef enum {
  OWNS_MODE_WAVE,       /* an instability wave of the shear layer, growing or not */
  OWNS_MODE_DISCRETE,   /* some other mode that belongs to the layer */
  OWNS_MODE_CONTINUOUS, /* a wave of the far field */
  OWNS_MODE_SPURIOUS    /* a sawtooth, or a mode of the sponge */
} owns_mode_rank;

typedef struct {
  owns_mode_rank rank;
  const char *name; /* static */
  double demerit;   /* as an instability wave: negative for one that grows */
} owns_mode_class;

owns_mode_class owns_mode_classify(const owns_system *system, owns_complex alpha,
                                   const owns_complex *q);

/* Scales q so that its largest |u| is 1 and its pressure, averaged over the shear, is real. */
void owns_mode_normalise(const owns_system *system, owns_complex *q);

#endif
