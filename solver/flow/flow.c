#include "flow/flow.h"

#include <stdio.h>
#include <stdlib.h>

const owns_flow_kind *owns_flow_kind_of(owns_flow_type type, owns_kernel kernel) {
  switch (type) {
  case OWNS_FLOW_FLAT_PLATE:
    return OWNS_CHOOSE(kernel, &owns_flow_plate);
  case OWNS_FLOW_JET:
    return OWNS_CHOOSE(kernel, &owns_flow_jet);
  case OWNS_FLOW_MIXING_LAYER:
    return OWNS_CHOOSE(kernel, &owns_flow_mixing);
  case OWNS_FLOW_UPLOAD:
    return OWNS_CHOOSE(kernel, &owns_flow_upload);
  case OWNS_FLOW_UNIFORM:
    return &owns_flow_uniform;
  }
  return NULL;
}

static const struct {
  owns_frame frame;
  owns_family family;
} geometries[] = {[OWNS_GEOMETRY_WALL] = {{false, OWNS_BOUNDARY_WALL}, OWNS_WALL_LAYER},
                  [OWNS_GEOMETRY_AXISYMMETRIC] = {{true, OWNS_BOUNDARY_AXIS}, OWNS_JET},
                  [OWNS_GEOMETRY_FREE] = {{false, OWNS_BOUNDARY_OPEN}, OWNS_FREE_LAYER}};

owns_frame owns_flow_frame(const owns_flow_spec *spec) {
  const owns_geometry geometry = owns_flow_geometry(spec);
  return geometries[(unsigned)geometry > OWNS_GEOMETRY_FREE ? OWNS_GEOMETRY_FREE : geometry].frame;
}

static owns_status build(owns_flow *flow) {
  owns_faults faults = {.report = owns_fail_on_fault, .user = &flow->memory};
  owns_flow_check(&flow->spec, &flow->gas, &faults);
  if (faults.count > 0) {
    return OWNS_BAD_INPUT;
  }
  flow->kind = owns_flow_kind_of(flow->spec.type, owns_kernel_for(OWNS_KERNEL_AUTO));
  if (!flow->kind || (flow->spec.type == OWNS_FLOW_UPLOAD && !flow->spec.data)) {
    return OWNS_FAIL(&flow->memory, OWNS_BAD_INPUT, "the uploaded flow has no data");
  }
  flow->x_min = owns_flow_extent(&flow->spec).x_min;
  flow->x_max = owns_flow_extent(&flow->spec).x_max;
  flow->data_min = owns_flow_data_extent(&flow->spec).x_min;
  flow->data_max = owns_flow_data_extent(&flow->spec).x_max;
  flow->frame = owns_flow_frame(&flow->spec);
  flow->family = geometries[owns_flow_geometry(&flow->spec)].family;
  return flow->kind->create(&flow->memory, flow);
}

static owns_status refuse(owns_error *error, owns_status status, const char *message) {
  if (error) {
    (void)snprintf(error->message, sizeof error->message, "%s", message);
  }
  return status;
}

owns_status owns_flow_create(const owns_flow_spec *spec, const owns_gas *gas, owns_flow **flow,
                             owns_error *error) {
  *flow = NULL;
  owns_flow *made = malloc(sizeof *made);
  if (!made) {
    return refuse(error, OWNS_NO_MEMORY, "the machine ran out of memory");
  }
  *made = (owns_flow){.spec = *spec, .gas = *gas, .mach = spec->mach};
  owns_context_init(&made->memory, NULL);
  const owns_status status = build(made);
  if (status == OWNS_OK) {
    *flow = made;
  } else {
    refuse(error, status, made->memory.error.message);
    owns_flow_destroy(made);
  }
  return status;
}

void owns_flow_destroy(owns_flow *flow) {
  if (flow) {
    owns_context_release(&flow->memory);
    free(flow);
  }
}

static bool ascends_within(const owns_flow *flow, size_t count, const double *y) {
  double below = flow->frame.below == OWNS_BOUNDARY_OPEN ? -INFINITY : flow->wall;
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(y[i]) || y[i] < below) {
      return false;
    }
    below = y[i];
  }
  return true;
}

/* Writes either rho, u, v, w and T, or the eddy viscosity. */
static owns_status sample(const owns_flow *flow, double x, size_t count, const double *y, bool eddy,
                          double *values, owns_error *error) {
  if (!isfinite(x) || x < flow->x_min || x > flow->x_max) {
    return refuse(error, OWNS_BAD_INPUT, "x lies outside the mean flow");
  }
  if (!ascends_within(flow, count, y)) {
    return refuse(error, OWNS_BAD_INPUT, "y must ascend, from no lower than the wall or axis");
  }
  enum { CHUNK = 128 };
  owns_mean_point mean[CHUNK];
  for (size_t first = 0; first < count; first += CHUNK) {
    const size_t chunk = count - first < CHUNK ? count - first : CHUNK;
    flow->kind->sample(flow, x, !eddy, (int)chunk, y + first, mean);
    for (size_t k = 0; k < chunk; k++) {
      double *at = values + first + k;
      if (eddy) {
        *at = mean[k].eddy.value / mean[k].rho.value;
        continue;
      }
      at[OWNS_RHO * count] = mean[k].rho.value;
      at[OWNS_U * count] = mean[k].u.value;
      at[OWNS_V * count] = mean[k].v.value;
      at[OWNS_W * count] = mean[k].w.value;
      at[OWNS_T * count] = mean[k].T.value;
    }
  }
  return OWNS_OK;
}

owns_status owns_flow_sample(const owns_flow *flow, double x, size_t count, const double *y,
                             double *values, owns_error *error) {
  return sample(flow, x, count, y, false, values, error);
}

bool owns_flow_has_eddy(const owns_flow *flow) { return flow->has_eddy; }

owns_status owns_flow_sample_eddy(const owns_flow *flow, double x, size_t count, const double *y,
                                  double *values, owns_error *error) {
  return sample(flow, x, count, y, true, values, error);
}

void owns_flow_review(const owns_flow *flow, owns_context *context, double x_low, double x_high) {
  const double scale = flow->spec.eddy_scale;
  if (!flow->has_eddy && scale != 0 && scale != 1) {
    owns_warn(context, "no-eddy-viscosity",
              "flow.eddy_scale is %g and did nothing, since this flow has no eddy viscosity. "
              "flow.eddy_viscosity chooses a model for one.",
              scale);
  }
  if (flow->kind->review) {
    flow->kind->review(flow, context, x_low, x_high);
  }
}
