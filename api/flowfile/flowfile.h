/* Users' files: mean flows, inlet profiles and forcing fields.
 *
 * A file in any format is read into a dataset: dimensionless profiles, sorted, with an account of
 * what was understood. Its data never changes. What depends on the kind of flow is settled when a
 * job fits it. docs/flows.md has the options and the checks.
 */
#ifndef OWNS_FLOWFILE_FLOWFILE_H
#define OWNS_FLOWFILE_FLOWFILE_H

#include "owns.h"

#include <jansson.h>

enum {
  FLOWFILE_MAX_BYTES = 512 << 20, /* of a file, and again once it is inflated */
  FLOWFILE_MAX_POINTS = 4000000,
  FLOWFILE_MAX_COLUMNS = 256
};

typedef enum {
  FLOWFILE_OK,
  FLOWFILE_BAD_INPUT, /* the file, or an option, is at fault */
  FLOWFILE_TOO_LARGE, /* past one of the limits above */
  FLOWFILE_NO_SPACE,  /* the disk is full */
  FLOWFILE_FAILED     /* the machine is at fault: memory, descriptors, a damaged stored form */
} flowfile_status;

typedef struct {
  char message[768]; /* the cause and its cure, in the user's terms; always valid UTF-8 */
  char option[32];   /* the option that is wrong or would settle the matter, or empty */
} flowfile_error;

typedef struct flowfile flowfile;

/* ---- Reading ---- */

typedef struct {
  const char *name;
  const char *type; /* "number" or "string" */
  const char *description;
} flowfile_option;

/* Every option that flowfile_read takes. The last row's name is NULL. */
extern const flowfile_option flowfile_options[];

/* `options` is NULL or an object. A value may always be a string, as a query gives it; an unknown
 * name is a fault. A 2000 x 1000 text file takes seconds, so keep this off an event loop. */
flowfile_status flowfile_read(const char *path, const json_t *options, flowfile **dataset,
                              flowfile_error *error);

/* Finds what is wrong with the options alone, so that a body need not be received first. */
flowfile_status flowfile_check_options(const json_t *options, flowfile_error *error);

/* Accepts NULL. */
void flowfile_destroy(flowfile *dataset);

/* Binary formats are parsed by a child: this same program, started again with a private first
 * argument. So main() of any program that reads files begins
 *
 *   if (flowfile_is_child(argc, argv)) { return flowfile_child_main(argc, argv); }
 *
 * and must not ignore SIGCHLD or reap children that it did not start. */
bool flowfile_is_child(int argc, char **argv);
int flowfile_child_main(int argc, char **argv);

/* ---- The stored form ---- */

/* Writes and syncs `path`. The caller renames it into place, or removes it on failure. */
flowfile_status flowfile_save(const flowfile *dataset, const char *path, flowfile_error *error);

/* Maps the file, so the time does not depend on its size. It may be unlinked while in use. */
flowfile_status flowfile_load(const char *path, flowfile **dataset, flowfile_error *error);

/* ---- What was understood ---- */

/* In the order of owns_eddy_model, and then NULL. */
extern const char *const flowfile_eddy_names[];

/* A new reference, or NULL without memory:
 *
 *   {"kind": "mean" | "disturbance", "format": "csv", "gzip": false,
 *    "columns": [{"name": "y/Dj", "role": "y"}, {"name": "id", "role": null}],
 *    "variables": ["u", "v"], "eddy_viscosity": ["shear-stress", "mixing-length"],
 *    "grid": {"type": "profile" | "profiles" | "tensor", "stations": 5, "points": 350,
 *             "min_points": 70, "max_points": 70, "centreline_points": 214},
 *    "extent": {"x": [2, 20] | null, "y": [0, 1.38]},
 *    "scales": {"length": {"value": 1, "source": "given" | "inferred" | "none"},
 *               "velocity": ..., "temperature": ..., "density": ...},
 *    "options": {"length": 0.05},
 *    "notes": [{"code": "crocco-busemann", "message": "..."}]}
 *
 * The extent is in the job's units; a single profile is a parallel flow, and its x is null. A scale
 * has its column's "unit" or "over" if the file states one, and the length has "metres" if that is
 * known. A note that is a reason for doubt has "doubt": true. */
json_t *flowfile_describe(const flowfile *dataset);

/* A new reference, or NULL without memory: the data itself, thinned to at most `stations` profiles
 * of at most `points` points (0 gives 80 and 120; both are held to 400).
 *
 *   {"variables": ["u", "v"], "profiles": [{"x": 2, "y": [...], "u": [...], "v": [...]}],
 *    "centreline": {"x": [...], "u": [...]} | null}
 *
 * A disturbance gives each variable's modulus. */
json_t *flowfile_preview(const flowfile *dataset, size_t stations, size_t points);

/* ---- A dataset in a job ---- */

typedef struct {
  owns_flow_spec flow; /* with every parameter in range; a disturbance ignores it and the gas */
  owns_gas gas;
  double length_unit, velocity; /* its units in m and m/s, or NAN */
} flowfile_job;

/* Holds a dataset against physics and the job's unit of length. *fitted is the dataset itself or a
 * mended one that lasts as long, and *notes is a new array of all that was assumed or is in doubt.
 * What has several readings is FLOWFILE_BAD_INPUT, with the option that settles it.
 *
 * The dataset remembers the outcome, so only one thread at a time may fit it. */
flowfile_status flowfile_fit(const flowfile *dataset, const flowfile_job *job,
                             const flowfile **fitted, json_t **notes, flowfile_error *error);

/* The dataset's unit of length in metres, or NAN if its file did not say. */
double flowfile_metres(const flowfile *dataset);

/* ---- Views for the solver: they borrow from the dataset ---- */

/* Each refuses, with FLOWFILE_BAD_INPUT, a dataset of the wrong kind or shape. */
flowfile_status flowfile_as_mean(const flowfile *dataset, const owns_flow_data **data,
                                 flowfile_error *error);

/* What goes with that mean flow. */
const owns_flow_turbulence *flowfile_turbulence(const flowfile *dataset);

/* Sets the type, points, y and values: from the only profile, or else from the one at x. */
flowfile_status flowfile_as_inlet(const flowfile *dataset, double x, owns_inlet *inlet,
                                  flowfile_error *error);

/* Whether the dataset is a disturbance that holds this variable. */
bool flowfile_has(const flowfile *dataset, owns_variable variable);

/* Sets the type, grid and values, from the variable named by forcing->equation. */
flowfile_status flowfile_as_forcing(const flowfile *dataset, owns_forcing *forcing,
                                    flowfile_error *error);

#endif
