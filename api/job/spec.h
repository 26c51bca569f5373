/* The inside of a checked job, for the document layer alone. */
#ifndef OWNS_JOB_SPEC_H
#define OWNS_JOB_SPEC_H

#include "flowfile/flowfile.h"
#include "job/job.h"
#include "schema/schema.h"

/* ---- What the tables of job/fields.c are stored into ---- */

/* A user's file: an upload, or a path with its reading options. */
typedef struct {
  const char *id, *file;
  const json_t *options;
} job_source;

/* The choice of "method" that follows the solver's own. */
enum { JOB_METHOD_AUTO = OWNS_METHOD_TWO_WAY + 1 };

/* A number that was not given is NAN. Texts and lists are borrowed from the document. */
typedef struct {
  const char *name, *description;
  int method; /* as given: an owns_method, or JOB_METHOD_AUTO */
  owns_problem problem;
  double unit_reynolds, length_unit, wall_kelvin, total_temperature, gas_constant, nozzle_x;
  double F, strouhal, frequency, phase_speed;
  job_source flow_source, inlet_source;
  const json_t *inlet_y, *inlet_values[OWNS_P];
  const json_t *forcing, *probes, *observers, *plus, *minus, *forced_variables;
  bool fields;
} job_values;

typedef struct {
  owns_forcing term;
  job_source source;
  const json_t *x, *y, *values;
} job_forcing;

typedef enum { OBSERVERS_POINT, OBSERVERS_LINE, OBSERVERS_ARC } job_observers_type;

typedef struct {
  job_observers_type type;
  owns_variable variable;
  double x, y, x_end, y_end;
  double radius, angle_start, angle_end;
  int points;
} job_observers;

extern const schema_field job_field, job_forcing_field, job_probe_field, job_observers_field;
extern const char *const job_analysis_names[], *const job_method_names[];
extern const char *const job_variable_names[], *const job_frequency_names[],
                                                   *const job_symmetry_names[];

/* ---- The job ---- */

typedef struct job_dataset job_dataset;

enum { JOB_MAX_FILES = OWNS_MAX_FORCINGS + 2, JOB_MAX_ARRAYS = 3 * OWNS_MAX_FORCINGS + 16 };

struct job_spec {
  job_context *context;
  json_t *document, *uploads;
  json_t *notes; /* on its files, as in the result; NULL until there is one */
  job_values values;
  double velocity; /* the unit of speed in m/s, or NAN */

  size_t observer_sets;
  job_observers *sets;

  bool no_memory;
  size_t array_count, dataset_count;
  void *arrays[JOB_MAX_ARRAYS]; /* what the problem borrows */
  job_dataset *datasets[JOB_MAX_FILES];
  job_dataset *mean;         /* one of those, or NULL */
  const flowfile *mean_file; /* its data, before it is fitted to the job */
};

/* Zeroed memory that lasts as long as the job. NULL sets `no_memory`. */
void *job_allocate(job_spec *job, size_t count, size_t size);

bool job_is_round(const job_spec *job);

/* The stages of job_check. Each adds to the problem, or to the faults. */
void job_read_conditions(job_spec *job, json_t *faults);
void job_read_inputs(job_spec *job, json_t *faults);
void job_read_observers(job_spec *job, json_t *faults);

/* Where point k of a set lies, and its angle in degrees from the +x direction: about the centre of
 * an arc, and otherwise about the origin. */
owns_observer job_observer(const job_observers *set, int k, double *angle);

/* ---- The context ---- */

/* Opens the file named by the object at `pointer`, for as long as the job lasts. Returns NULL after
 * reporting a fault or setting `no_memory`. */
const flowfile *job_open(job_spec *job, const job_source *source, const char *pointer,
                         json_t *faults);

/* Hands the job's datasets back to the context. */
void job_close_files(job_spec *job);

bool job_upload_exists(const job_context *context, const char *id);

/* A mean flow is shared once a job on it has succeeded, so that its memory has been held to a limit
 * once. job_shared_flow returns NULL until then. */
const owns_flow *job_shared_flow(const job_spec *job);
void job_flow_succeeded(const job_spec *job);

/* ---- The result ---- */

/* New references, or NULL without memory: the result document, and its "conditions". */
json_t *job_result(const job_spec *job, const owns_result *result);
json_t *job_conditions(const job_spec *job);

/* A new reference, or NULL without memory: the warnings that a result's "notes" amount to. */
json_t *job_doubts(const json_t *notes);

/* A new reference, or NULL without memory: entry k of the result's "probes". */
json_t *job_result_probe(const job_spec *job, const owns_result *result, size_t k);

#endif
