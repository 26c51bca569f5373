/* The stages from a file's rows to its dataset, which are the same for every format. */
#ifndef OWNS_FLOWFILE_STAGES_H
#define OWNS_FLOWFILE_STAGES_H

#include "flowfile/reading.h"

/* A note that is a reason for doubt: each result that uses the file has it as a warning. */
#define flowfile_doubt(reading, code, ...)                                                         \
  (flowfile_note((reading), (code), __VA_ARGS__), flowfile_mark_doubt((reading), (code)))

/* ---- rows.c ---- */

void flowfile_mark_doubt(flowfile_reading *reading, const char *code);

/* Of the values that are not missing. With none, `least` is above `most`. */
void flowfile_column_range(const flowfile_rows *rows, flowfile_role role, double *least,
                           double *most);

void flowfile_move_column(flowfile_rows *rows, flowfile_role from, flowfile_role to);
void flowfile_divide(flowfile_rows *rows, flowfile_role role, flowfile_role by);

/* Drops a column that plays no part after all, and says so in the description. */
void flowfile_discard(flowfile_reading *reading, flowfile_role role);

/* ---- variables.c ---- */

/* Decides between a mean flow and a disturbance, marks what is missing, and leaves only x, y and
 * the dataset's own fields. */
flowfile_status flowfile_derive_variables(flowfile_reading *reading);

/* ---- state.c ---- */

/* Brings T to an absolute scale, and refuses a T or rho below zero. */
flowfile_status flowfile_make_absolute(flowfile_reading *reading);

/* With one of T and rho, the pressure gives the other, if it is known to be absolute. */
flowfile_status flowfile_use_pressure(flowfile_reading *reading);

/* ---- direction.c ---- */

/* Applies `flip`, and turns round a flow that runs leftwards. */
flowfile_status flowfile_orient(flowfile_reading *reading);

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

/* ---- formats/series.c ---- */

/* Refuses the rows of a station, as the file has them, if they are two profiles one after another.
 */
flowfile_status flowfile_refuse_mixed_series(flowfile_reading *reading, const flowfile_key *keys,
                                             size_t count);

/* ---- rms.c ---- */

/* Asks about a v or w that, by both its name and its shape, may be an rms value. */
flowfile_status flowfile_refuse_rms(flowfile_reading *reading, const flowfile_stations *stations);

/* ---- turbulence.c ---- */

/* Fills the gaps in u'v', k, epsilon and omega, and leaves out those that are of no use. */
void flowfile_settle_turbulence(flowfile_reading *reading, const flowfile_stations *stations);

/* Discards one of those columns, with a note that gives the reason. */
void flowfile_leave_out(flowfile_reading *reading, flowfile_role role, const char *reason);

/* A new array of the names of the eddy viscosities that the data allows. */
json_t *flowfile_eddy_models(const flowfile *dataset);

/* ---- resampled.c ---- */

/* Cuts a profile that is made of straight lines to their corners. */
flowfile_status flowfile_undo_resampling(flowfile_reading *reading, flowfile_key *points,
                                         size_t *count);

/* ---- gaps.c ---- */

/* Replaces by NAN the values that stand for missing data. */
void flowfile_mark_missing(flowfile_reading *reading);

/* Removes the points of a profile at which u drops to exactly zero. Returns how many are left. */
size_t flowfile_drop_zeros(const flowfile_reading *reading, flowfile_key *points, size_t count);

/* Removes the centreline's missing points. */
void flowfile_drop_centreline_gaps(flowfile_reading *reading);

/* Sorts the centreline, and removes its repeated points. */
void flowfile_sort_centreline(flowfile_reading *reading);

/* ---- scales.c ---- */

/* The unit of the file's y in that of its x, by the options or by what the file states; else 1. */
double flowfile_y_unit(const flowfile_reading *reading);

/* Makes the dataset dimensionless, and gives its scales for the description. */
flowfile_status flowfile_scale(flowfile_reading *reading, flowfile *dataset, json_t *scales);

/* ---- assemble.c ---- */

/* Everything from the rows to the finished dataset. */
flowfile_status flowfile_assemble(flowfile_reading *reading, flowfile **dataset);

#endif
