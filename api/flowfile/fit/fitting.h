/* A dataset being held against physics, now that a job has said what kind of flow it is.
 *
 * Each check looks at a sample of the stations, and does one of four things: nothing; it mends,
 * by changing the treatment; it asks for an option; or it warns. The stored dataset never changes.
 * One that an earlier release stored keeps its meaning, so every finding on it is a warning. */
#ifndef OWNS_FLOWFILE_FIT_FITTING_H
#define OWNS_FLOWFILE_FIT_FITTING_H

#include "flowfile/shape.h"

enum { FIT_STATIONS = 17 };

/* From a dataset's values to the job's: x stretch, y_sign y stretch - origin, and u / speed. */
typedef struct {
  double stretch, y_sign, origin, speed;
  double v_sign; /* beside that which follows y */
  double T, rho; /* factors */
} fit_treatment;

typedef struct {
  const flowfile *dataset;
  const flowfile_job *job;
  const json_t *description;
  flowfile_error *error;
  fit_treatment treatment;
  flowfile *sample; /* up to FIT_STATIONS of a mean flow's stations, as treated so far */
  double wall;      /* the y of the wall or axis, as treated */
  json_t *notes;    /* NULL after a lack of memory */
} fitting;

/* ---- treatment.c ---- */

/* A new dataset, of at most that many stations and points to a profile, and with no description. */
flowfile_status fit_treat(const flowfile *dataset, const fit_treatment *treatment, size_t stations,
                          size_t points, flowfile **treated, flowfile_error *error);

/* Makes the sample afresh, after the treatment has changed. */
flowfile_status fit_resample(fitting *f);

/* A y of the sample as the file has it, which is how y_origin is given. */
double fit_file_y(const fitting *f, double y);

/* ---- findings.c ---- */

/* Whether the file was read with this option. */
bool fit_given(const fitting *f, const char *option);

/* A member of one of the description's scales, or NULL. */
const json_t *fit_scale(const fitting *f, const char *scale, const char *member);

/* The name of the file's column in this role, or else the role. */
const char *fit_column(const fitting *f, const char *role);

/* Takes back a note of the upload's that no longer holds. */
void fit_withdraw(fitting *f, const char *code);

/* Each records a finding, in place of any note with its code. */
__attribute__((format(printf, 3, 4))) void fit_note(fitting *f, const char *code,
                                                    const char *format, ...);
__attribute__((format(printf, 3, 4))) void fit_warn(fitting *f, const char *code,
                                                    const char *format, ...);

/* For a finding with one reading. Returns whether to mend it, which is not so if the user gave
 * `option`. Either way it warns, and `mend` is the sentence that says what is done. */
__attribute__((format(printf, 5, 6))) bool fit_mend(fitting *f, const char *code,
                                                    const char *option, const char *mend,
                                                    const char *format, ...);

/* For a finding with several. Refuses, unless the user gave `option`: then it warns. */
__attribute__((format(printf, 4, 5))) flowfile_status
fit_ask(fitting *f, const char *code, const char *option, const char *format, ...);

/* ---- The checks, in their order. Only the first is for disturbances too. ---- */

flowfile_status fit_lengths(fitting *f);
flowfile_status fit_wall(fitting *f);
flowfile_status fit_axis(fitting *f);
flowfile_status fit_reference(fitting *f, bool *settled); /* whether it has set the scales */
flowfile_status fit_stream(fitting *f);
flowfile_status fit_gas(fitting *f);
void fit_growth(fitting *f);
flowfile_status fit_continuity(fitting *f);

/* heating.c: warns, and returns true, if T seems to be a total temperature. */
bool fit_doubt_heating(fitting *f);

/* stream.c: false for a station with no stream, as a jet's are. */
bool fit_find_stream(const fitting *f, size_t station, shape_stream *stream);

/* stream.c: whether every station has the first one's stream, in speed, T and rho. */
bool fit_is_steady(const fitting *f, const shape_stream *first);

/* Whether a first point at this many spacings from y = 0 is the centre of a cell that begins there.
 * Cells may grow by a quarter from one to the next. */
static inline bool fit_is_cell_centre(double spacings) {
  return spacings > 0.44 && spacings < 0.52;
}

/* (gamma - 1) M^2 / 2 */
static inline double fit_heating(const fitting *f) {
  return 0.5 * (f->job->gas.gamma - 1) * f->job->flow.mach * f->job->flow.mach;
}

#endif
