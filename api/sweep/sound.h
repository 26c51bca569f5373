/* The sound of one group of a study, as a table of its waves by frequency and by mode: m in a round
 * flow, and beta in a planar one. For the document layer alone. See docs/sweeps.md. */
#ifndef OWNS_SWEEP_SOUND_H
#define OWNS_SWEEP_SOUND_H

#include "sweep/member.h"

#include <stdint.h>

/* From best to worst. A sum has the worst of its terms', and from SOUND_PENDING on it lacks one. */
typedef enum {
  SOUND_MET,
  SOUND_UNCHECKED,
  SOUND_WARNED,
  SOUND_MISSED,
  SOUND_PENDING,
  SOUND_ABSENT,
  SOUND_CANCELLED,
  SOUND_FAILED
} sound_status;

extern const char *const sound_status_names[];

/* The usual and the largest number of levels in one document. */
enum { SOUND_USUAL_LEVELS = 200000, SOUND_MOST_LEVELS = 1000000 };

/* In place of a mode, the sum of all of them; in place of a row, the integral over all. */
#define SOUND_ALL SIZE_MAX

/* A member whose frequency or wavenumber is not a number has NAN for it, which comes last. */
typedef struct {
  const sweep_study *study;
  member_span span;
  const study_member *sample; /* one that has levels, and so shows where the observers are */
  bool scattered;             /* its waves are too far from every combination to make a table */

  size_t rows, modes;         /* both 0 if it is scattered or has no sample */
  double *strouhal;           /* [rows], ascending */
  double *wavenumber;         /* [modes], ascending */
  const study_member **cells; /* [rows][modes]; NULL where the sweep has no such wave */
  bool *unpaired;             /* [modes]: the sweep lacks its mirror image */
  member_condition kind;      /* of the wavenumber: MEMBER_M or MEMBER_BETA */
  double hertz;               /* at a Strouhal number of 1, or NAN */
} sound_table;

/* The levels at the points of one set of observers. */
typedef struct {
  sound_status status;
  double error_estimate; /* the largest of the terms that are there; NAN if one has none */
  size_t points;
  double partial[OWNS_MAX_OBSERVERS];     /* of the terms that are there, in decibels */
  double uncertainty[OWNS_MAX_OBSERVERS]; /* how much higher that may be; NAN if it is not known */
} sound_levels;

/* False is a lack of memory. The caller closes the table either way. */
bool sound_open(sound_table *table, const sweep_study *study, size_t group);
void sound_close(sound_table *table);

/* A row's frequency in hertz, or NAN. */
double sound_hertz(const sound_table *table, size_t row);

/* How often a mode counts in the sum: twice if it stands for its mirror image too. */
int sound_weight(const sound_table *table, size_t mode);

/* Of a cell's member, which may be NULL, at one set of observers. */
sound_status sound_status_of(const sound_table *table, const study_member *member, size_t set);

/* The worst of the group, at any observer. */
sound_status sound_worst(const sound_table *table);

void sound_measure(const sound_table *table, size_t set, size_t mode, size_t row,
                   sound_levels *levels);

/* New references, or NULL without memory: a list with a level for each point, all null if a term is
 * lacking; the same of the terms that are there; its uncertainty; and the index of a wave's member,
 * or null. */
json_t *sound_level_list(const sound_levels *levels);
json_t *sound_partial_list(const sound_levels *levels);
json_t *sound_uncertainty_list(const sound_levels *levels);
json_t *sound_member(const sound_table *table, size_t mode, size_t row);

/* Likewise a mode's m or beta; and a set's variable, with its lists x, y and angle. */
json_t *sound_wavenumber(const sound_table *table, size_t mode);
json_t *sound_positions(const sound_table *table, size_t set);

/* A new reference, or NULL without memory: the result's "sound", with about so many levels at most.
 * It adds to *warnings, which becomes NULL without memory. */
json_t *study_sound(const sweep_study *study, member_span span, size_t most_levels,
                    json_t **warnings);

#endif
