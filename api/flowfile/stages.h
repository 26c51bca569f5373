/* The stages from a file's rows to its dataset, which are the same for every format. */
#ifndef OWNS_FLOWFILE_STAGES_H
#define OWNS_FLOWFILE_STAGES_H

#include "flowfile/reading.h"

/* ---- variables.c ---- */

/* Decides between a mean flow and a disturbance, marks what is missing, and leaves only x, y and
 * the dataset's own variables. */
flowfile_status flowfile_derive_variables(flowfile_reading *reading);

/* ---- stations.c ---- */

/* A row's place along one coordinate. */
typedef struct {
  double at;
  size_t row;
} flowfile_key;

/* The rows that are kept, profile by profile. The caller frees the arrays, whatever the status. */
typedef struct {
  size_t count;
  double *x;            /* [count] */
  size_t *first;        /* [count + 1], into points */
  flowfile_key *points; /* by ascending y */
} flowfile_stations;

flowfile_status flowfile_find_stations(flowfile_reading *reading, flowfile_stations *stations);

/* ---- gaps.c ---- */

/* Replaces by NAN the values that stand for missing data. */
void flowfile_mark_missing(flowfile_reading *reading);

/* Removes the points of a profile at which u drops to exactly zero. Returns how many are left. */
size_t flowfile_drop_zeros(const flowfile_reading *reading, flowfile_key *points, size_t count);

/* Sorts the centreline, and removes its repeated and missing points. */
void flowfile_tidy_centreline(flowfile_reading *reading);

/* ---- scales.c ---- */

/* Makes the dataset dimensionless, and gives its scales for the description. */
flowfile_status flowfile_scale(flowfile_reading *reading, flowfile *dataset, json_t *scales);

/* ---- assemble.c ---- */

/* Everything from the rows to the finished dataset. */
flowfile_status flowfile_assemble(flowfile_reading *reading, flowfile **dataset);

#endif
