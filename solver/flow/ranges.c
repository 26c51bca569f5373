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

static void check_nozzle(const owns_flow_spec *spec, owns_faults *faults) {
  if (!spec->to_nozzle) {
    if (spec->nozzle_thickness != 0) {
      owns_fault(faults, "/flow/nozzle_thickness", "goes with nozzle_x");
    }
    return;
  }
  if (spec->nozzle_thickness != 0) {
    owns_require_positive(faults, "/flow/nozzle_thickness", spec->nozzle_thickness);
  }
  if (owns_require_finite(faults, "/flow/nozzle_x", spec->nozzle_x) && spec->data &&
      !owns_flow_is_jet_at(spec, 0)) {
    owns_fault(faults, "/flow/nozzle_x",
               "needs a jet: two or more profiles, in axisymmetric or free geometry, of which the "
               "first is fastest in its middle");
  }
}

static void check_upload(const owns_flow_spec *spec, owns_faults *faults) {
  check_wall_temperature(spec, faults);
  owns_require_between(faults, "/flow/smoothing", spec->smoothing, 0, 1);
  if ((unsigned)spec->geometry > OWNS_GEOMETRY_FREE) {
    owns_fault(faults, "/flow/geometry", "must be wall, axisymmetric or free");
  }
  check_nozzle(spec, faults);
}

/* What the model needs and the upload lacks, or NULL. */
static const char *missing_columns(const owns_flow_spec *spec) {
  const owns_flow_turbulence has = spec->turbulence ? *spec->turbulence : (owns_flow_turbulence){0};
  switch (spec->eddy_viscosity) {
  case OWNS_EDDY_SHEAR_STRESS:
    return has.uv ? NULL : "the shear stress uv";
  case OWNS_EDDY_K_EPSILON:
    return has.k ? (has.epsilon ? NULL : "epsilon") : (has.epsilon ? "k" : "k and epsilon");
  case OWNS_EDDY_K_OMEGA:
    return has.k ? (has.omega ? NULL : "omega") : (has.omega ? "k" : "k and omega");
  default:
    return NULL;
  }
}

static void check_eddy(const owns_flow_spec *spec, owns_faults *faults) {
  static const char where[] = "/flow/eddy_viscosity";
  const owns_eddy_model model = spec->eddy_viscosity;
  const bool upload = spec->type == OWNS_FLOW_UPLOAD;
  if (upload || model != OWNS_EDDY_GIVEN) {
    owns_require_between(faults, "/flow/eddy_scale", spec->eddy_scale, 0, 1e3);
  }
  if (model == OWNS_EDDY_GIVEN) {
    return;
  }
  if ((unsigned)model > OWNS_EDDY_MIXING_LENGTH || spec->type == OWNS_FLOW_FLAT_PLATE ||
      spec->type == OWNS_FLOW_UNIFORM) {
    owns_fault(faults, where, "is not a model for this type of flow");
  } else if (!upload && model != OWNS_EDDY_MIXING_LENGTH) {
    owns_fault(faults, where, "needs %s from an upload; a built-in flow takes mixing-length",
               missing_columns(&(owns_flow_spec){.eddy_viscosity = model}));
  } else if (upload && spec->geometry == OWNS_GEOMETRY_WALL && model != OWNS_EDDY_K_OMEGA) {
    owns_fault(faults, where,
               "is a model for free shear flows, with no damping at a wall; there use k-omega, or "
               "upload the eddy viscosity as a column nu_t");
  } else if (upload && spec->data && missing_columns(spec)) {
    owns_fault(faults, where,
               "needs %s, which the stored flow lacks. If the file has that, upload it again and "
               "name any column that is not recognised, as in columns=uv=NAME; mixing-length needs "
               "only u",
               missing_columns(spec));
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
  check_eddy(spec, faults);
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

owns_window owns_flow_data_extent(const owns_flow_spec *spec) {
  const owns_flow_data *data = spec->data;
  const bool bounded = spec->type == OWNS_FLOW_UPLOAD && data && data->x && data->stations > 1;
  return (owns_window){bounded ? data->x[0] : -INFINITY,
                       bounded ? data->x[data->stations - 1] : INFINITY, -INFINITY, INFINITY};
}

owns_window owns_flow_extent(const owns_flow_spec *spec) {
  owns_window extent = owns_flow_data_extent(spec);
  if (spec->type == OWNS_FLOW_FLAT_PLATE) {
    extent.x_min = spec->reynolds > 0 ? 1 / spec->reynolds : 0; /* the edge itself is singular */
  } else if (spec->type == OWNS_FLOW_JET ||
             (spec->type == OWNS_FLOW_MIXING_LAYER && spec->spreading_rate != 0)) {
    extent.x_min = 0;
  } else if (isfinite(extent.x_max)) {
    extent.x_max = owns_flow_is_jet_at(spec, spec->data->stations - 1) ? INFINITY : extent.x_max;
    if (spec->to_nozzle && owns_flow_is_jet_at(spec, 0)) {
      extent.x_min = fmin(extent.x_min, spec->nozzle_x);
    }
  }
  if (spec->type == OWNS_FLOW_FLAT_PLATE ||
      owns_flow_geometry(spec) == OWNS_GEOMETRY_AXISYMMETRIC) {
    extent.y_min = 0;
  }
  return extent;
}
