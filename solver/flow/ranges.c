/* The parameters that each type of flow, and the gas, accept, and where the flow is defined. */
#include "flow/flow.h"

/* Lower, sound makes the equations too stiff; higher, no gas is ideal. */
static const double least_mach = 1e-3, most_mach = 20;
/* The pressure on a jet's axis falls as exp(-gamma (swirl M)^2 / 2). */
static const double most_swirl_mach = 1.5;

static void check_gas(const owns_gas *gas, owns_faults *faults) {
  owns_require_between(faults, "/gas/gamma", gas->gamma, 1.01, 2);
  owns_require_between(faults, "/gas/prandtl", gas->prandtl, 0.1, 10);
  owns_require_between(faults, "/gas/bulk_ratio", gas->bulk_ratio, 0, 1e4);
  owns_require_between(faults, "/gas/sutherland", gas->sutherland, 0, 1e4);
  owns_require_between(faults, "/gas/turbulent_prandtl", gas->turbulent_prandtl, 0.1, 10);
  if (!isnan(gas->temperature)) {
    owns_require_between(faults, "/gas/temperature", gas->temperature, 1, 1e4);
  }
}

static void check_wall_temperature(const owns_flow_spec *spec, owns_faults *faults) {
  if (!isnan(spec->wall_temperature)) {
    owns_require_between(faults, "/flow/wall_temperature", spec->wall_temperature, 0.05, 100);
  }
}

static void check_shear_layer(const owns_flow_spec *spec, owns_faults *faults) {
  owns_require_between(faults, "/flow/temperature_ratio", spec->temperature_ratio, 0.1, 10);
  owns_require_between(faults, "/flow/spreading_rate", spec->spreading_rate, 0, 0.5);
}

static void check_jet(const owns_flow_spec *spec, owns_faults *faults) {
  check_shear_layer(spec, faults);
  owns_require_between(faults, "/flow/thickness", spec->thickness, 1e-4, 1);
  owns_require_between(faults, "/flow/core_length", spec->core_length, 0.5, 1e9);
  if (owns_require_between(faults, "/flow/swirl", spec->swirl, -2, 2) &&
      fabs(spec->swirl) * spec->mach > most_swirl_mach) {
    owns_fault(faults, "/flow/swirl",
               "times the Mach number must be at most %g, or the axis is close to a vacuum",
               most_swirl_mach);
  }
}

static void check_upload(const owns_flow_spec *spec, owns_faults *faults) {
  check_wall_temperature(spec, faults);
  owns_require_between(faults, "/flow/smoothing", spec->smoothing, 0, 1);
  owns_require_between(faults, "/flow/eddy_scale", spec->eddy_scale, 0, 1e3);
  if ((unsigned)spec->geometry > OWNS_GEOMETRY_FREE) {
    owns_fault(faults, "/flow/geometry", "must be wall, axisymmetric or free");
  }
}

void owns_flow_check(const owns_flow_spec *spec, const owns_gas *gas, owns_faults *faults) {
  const bool uniform = spec->type == OWNS_FLOW_UNIFORM;
  owns_require_between(faults, "/flow/mach", spec->mach, uniform ? 0 : least_mach, most_mach);
  if (!uniform || !isnan(spec->reynolds)) {
    owns_require_positive(faults, "/flow/reynolds", spec->reynolds);
  }
  owns_require_between(faults, "/flow/spanwise_velocity", spec->spanwise_velocity, -5, 5);
  switch (spec->type) {
  case OWNS_FLOW_FLAT_PLATE:
    check_wall_temperature(spec, faults);
    break;
  case OWNS_FLOW_JET:
    check_jet(spec, faults);
    break;
  case OWNS_FLOW_UNIFORM:
    break;
  case OWNS_FLOW_UPLOAD:
    check_upload(spec, faults);
    break;
  case OWNS_FLOW_MIXING_LAYER:
    check_shear_layer(spec, faults);
    owns_require_positive(faults, "/flow/thickness", spec->thickness);
    owns_require_between(faults, "/flow/velocity_ratio", spec->velocity_ratio, -0.5, 0.99);
    break;
  default:
    owns_fault(faults, "/flow/type", "is not a type of flow");
  }
  check_gas(gas, faults);
}

owns_geometry owns_flow_geometry(const owns_flow_spec *spec) {
  switch (spec->type) {
  case OWNS_FLOW_FLAT_PLATE:
    return OWNS_GEOMETRY_WALL;
  case OWNS_FLOW_JET:
    return OWNS_GEOMETRY_AXISYMMETRIC;
  case OWNS_FLOW_UPLOAD:
    return spec->geometry;
  default:
    return OWNS_GEOMETRY_FREE;
  }
}

owns_window owns_flow_extent(const owns_flow_spec *spec) {
  owns_window extent = {-INFINITY, INFINITY, -INFINITY, INFINITY};
  const owns_flow_data *data = spec->data;
  if (spec->type == OWNS_FLOW_FLAT_PLATE) {
    extent.x_min = spec->reynolds > 0 ? 1 / spec->reynolds : 0; /* the edge itself is singular */
  } else if (spec->type == OWNS_FLOW_JET ||
             (spec->type == OWNS_FLOW_MIXING_LAYER && spec->spreading_rate != 0)) {
    extent.x_min = 0;
  } else if (spec->type == OWNS_FLOW_UPLOAD && data && data->x && data->stations > 1) {
    extent.x_min = data->x[0];
    extent.x_max = data->x[data->stations - 1];
  }
  if (spec->type == OWNS_FLOW_FLAT_PLATE ||
      owns_flow_geometry(spec) == OWNS_GEOMETRY_AXISYMMETRIC) {
    extent.y_min = 0;
  }
  return extent;
}
