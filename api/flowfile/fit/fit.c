/* Runs the checks, and keeps what they came to for the next job. */
#include "flowfile/fit/fitting.h"

#include <math.h>
#include <stdlib.h>

static const fit_treatment untreated = {
    .stretch = 1, .y_sign = 1, .speed = 1, .v_sign = 1, .T = 1, .rho = 1};

/* Jobs borrow from a view, so it lasts as long as its dataset. There is seldom more than one, but a
 * sweep over the Mach number may have one for each member. */
enum { MOST_VIEW_BYTES = 1 << 30 };

typedef struct fit_view {
  struct fit_view *next;
  fit_treatment treatment;
  flowfile *treated;
} fit_view;

struct flowfile_fits {
  fit_view *views;
  flowfile_job job; /* the last that was accepted, if there are notes */
  const flowfile *fitted;
  json_t *notes;
};

flowfile_fits *flowfile_fits_create(void) { return calloc(1, sizeof(flowfile_fits)); }

void flowfile_fits_destroy(flowfile_fits *fits) {
  while (fits && fits->views) {
    fit_view *view = fits->views;
    fits->views = view->next;
    flowfile_destroy(view->treated);
    free(view);
  }
  json_decref(fits ? fits->notes : NULL);
  free(fits);
}

static bool same(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

/* In all that the checks look at. */
static bool same_job(const flowfile_job *a, const flowfile_job *b) {
  return a->flow.geometry == b->flow.geometry && same(a->flow.mach, b->flow.mach) &&
         same(a->flow.wall_temperature, b->flow.wall_temperature) &&
         same(a->flow.temperature_ratio, b->flow.temperature_ratio) &&
         same(a->gas.gamma, b->gas.gamma) && same(a->gas.prandtl, b->gas.prandtl) &&
         same(a->gas.temperature, b->gas.temperature) && same(a->length_unit, b->length_unit) &&
         same(a->velocity, b->velocity);
}

static bool same_treatment(const fit_treatment *a, const fit_treatment *b) {
  return a->stretch == b->stretch && a->y_sign == b->y_sign && a->origin == b->origin &&
         a->speed == b->speed && a->v_sign == b->v_sign && a->T == b->T && a->rho == b->rho;
}

static flowfile_status find_view(const fitting *f, const flowfile **fitted) {
  flowfile_fits *fits = f->dataset->fits;
  *fitted = f->dataset;
  if (same_treatment(&f->treatment, &untreated)) {
    return FLOWFILE_OK;
  }
  fit_view *view = fits->views;
  size_t bytes = f->dataset->bytes;
  for (; view && !same_treatment(&view->treatment, &f->treatment); view = view->next) {
    bytes += view->treated->bytes;
  }
  if (!view && bytes > MOST_VIEW_BYTES) {
    return FLOWFILE_ASK(f->error, "velocity",
                        "the flow has to be scaled afresh for too many conditions; read it with "
                        "velocity, temperature and density");
  }
  if (!view) {
    flowfile *treated = NULL;
    FLOWFILE_TRY(fit_treat(f->dataset, &f->treatment, SIZE_MAX, SIZE_MAX, &treated, f->error));
    view = malloc(sizeof *view);
    if (!view) {
      flowfile_destroy(treated);
      return FLOWFILE_NO_MEMORY(f->error);
    }
    *view = (fit_view){fits->views, f->treatment, treated};
    fits->views = view;
  }
  *fitted = view->treated;
  return FLOWFILE_OK;
}

static flowfile_status run_checks(fitting *f) {
  FLOWFILE_TRY(fit_lengths(f));
  if (f->dataset->header->disturbance) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(fit_resample(f));
  if (f->job->flow.geometry == OWNS_GEOMETRY_WALL) {
    FLOWFILE_TRY(fit_wall(f));
  } else if (f->job->flow.geometry == OWNS_GEOMETRY_AXISYMMETRIC) {
    FLOWFILE_TRY(fit_axis(f));
  }
  bool scaled = false;
  FLOWFILE_TRY(fit_reference(f, &scaled));
  FLOWFILE_TRY(scaled ? FLOWFILE_OK : fit_stream(f));
  FLOWFILE_TRY(fit_gas(f));
  fit_growth(f);
  return fit_continuity(f);
}

static flowfile_status examine(const flowfile *dataset, const flowfile_job *job,
                               flowfile_error *error) {
  json_t *description = flowfile_describe(dataset);
  fitting f = {dataset, job,       description,
               error,   untreated, .notes = json_incref(json_object_get(description, "notes"))};
  const flowfile *fitted = NULL;
  flowfile_status status = f.notes ? run_checks(&f) : FLOWFILE_OK;
  if (status == FLOWFILE_OK) {
    status = f.notes ? find_view(&f, &fitted) : FLOWFILE_NO_MEMORY(error);
  }
  if (status == FLOWFILE_OK) {
    flowfile_fits *fits = dataset->fits;
    json_decref(fits->notes);
    *fits = (flowfile_fits){fits->views, *job, fitted, json_incref(f.notes)};
  }
  json_decref(f.notes);
  json_decref(description);
  flowfile_destroy(f.sample);
  return status;
}

flowfile_status flowfile_fit(const flowfile *dataset, const flowfile_job *job,
                             const flowfile **fitted, json_t **notes, flowfile_error *error) {
  const flowfile_fits *fits = dataset->fits;
  if (!fits->notes || !same_job(&fits->job, job)) {
    FLOWFILE_TRY(examine(dataset, job, error));
  }
  *fitted = fits->fitted;
  *notes = json_deep_copy(fits->notes);
  return *notes ? FLOWFILE_OK : FLOWFILE_NO_MEMORY(error);
}
