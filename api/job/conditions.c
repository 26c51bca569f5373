/* The several ways to state a job's conditions, a wind tunnel's among them, brought to the solver's
 * dimensionless ones. */
#include "job/spec.h"

#include "support/number.h"

#include <complex.h>
#include <math.h>

static const double two_pi = 6.283185307179586;

static void read_reynolds(job_values *given, json_t *faults) {
  owns_flow_spec *flow = &given->problem.flow;
  if (isnan(given->unit_reynolds)) {
    if (isnan(flow->reynolds) && flow->type != OWNS_FLOW_UNIFORM &&
        !api_at_fault(faults, "/flow/reynolds") && !api_at_fault(faults, "/flow/unit_reynolds") &&
        !api_at_fault(faults, "/flow/type")) {
      api_fault(faults, "/flow/reynolds", "is required, or unit_reynolds in its place");
    }
    return;
  }
  if (!isnan(flow->reynolds)) {
    api_fault(faults, "/flow/unit_reynolds", "cannot be given with reynolds; keep one of them");
  }
  if (isnan(given->length_unit)) {
    if (flow->type == OWNS_FLOW_JET && !api_at_fault(faults, "/flow/length_unit")) {
      api_fault(faults, "/flow/length_unit",
                "is required with unit_reynolds: it is the jet's diameter in metres");
    }
    given->length_unit = 1;
  }
  flow->reynolds = given->unit_reynolds * given->length_unit;
}

static bool lacks_temperature(const job_values *given, const json_t *faults) {
  return isnan(given->problem.gas.temperature) && isnan(given->total_temperature) &&
         !api_at_fault(faults, "/gas/temperature") &&
         !api_at_fault(faults, "/gas/total_temperature");
}

static void read_temperatures(job_values *given, json_t *faults) {
  static const char needs[] = "needs gas.temperature or gas.total_temperature";
  owns_gas *gas = &given->problem.gas;
  owns_flow_spec *flow = &given->problem.flow;
  if (!isnan(given->total_temperature)) {
    if (!isnan(gas->temperature)) {
      api_fault(faults, "/gas/total_temperature",
                "cannot be given with temperature; keep one of them");
    }
    gas->temperature =
        given->total_temperature / (1 + (gas->gamma - 1) / 2 * flow->mach * flow->mach);
  }
  const schema_field *constant =
      schema_member(schema_member(&job_field, "gas", -1), "sutherland", -1);
  if (gas->sutherland != constant->fallback && lacks_temperature(given, faults)) {
    api_fault(faults, "/gas/sutherland", "%s; without one the viscosity is constant", needs);
  }
  if (isnan(given->wall_kelvin)) {
    return;
  }
  if (!isnan(flow->wall_temperature)) {
    api_fault(faults, "/flow/wall_kelvin",
              "cannot be given with wall_temperature; keep one of them");
  } else if (lacks_temperature(given, faults)) {
    api_fault(faults, "/flow/wall_kelvin", needs);
  }
  flow->wall_temperature = given->wall_kelvin / gas->temperature;
}

static double unit_of_speed(const job_values *given) {
  const owns_problem *problem = &given->problem;
  const double sound = sqrt(problem->gas.gamma * given->gas_constant * problem->gas.temperature);
  return problem->flow.type == OWNS_FLOW_UNIFORM ? sound : problem->flow.mach * sound;
}

static void check_one_frequency(const job_spec *job, json_t *faults) {
  const json_t *wave = json_object_get(job->document, "wave");
  const char *first = NULL;
  for (const char *const *name = job_frequency_names; *name != NULL; name++) {
    if (json_object_get(wave, *name) != NULL && first != NULL) {
      char pointer[32] = "/wave";
      pointer_append(pointer, sizeof pointer, *name);
      api_fault(faults, pointer, "cannot be given with %s; keep one frequency", first);
    } else if (json_object_get(wave, *name) != NULL) {
      first = *name;
    }
  }
  if (first == NULL && !api_at_fault(faults, "/wave")) {
    api_fault(faults, "/wave", "needs one of omega, F, strouhal or frequency");
  }
}

static void read_frequency(job_spec *job, json_t *faults) {
  job_values *given = &job->values;
  owns_problem *problem = &given->problem;
  check_one_frequency(job, faults);
  if (!isnan(given->F)) {
    if (isnan(problem->flow.reynolds) && !api_at_fault(faults, "/flow")) {
      api_fault(faults, "/wave/F", "needs flow.reynolds; in an inviscid flow give omega");
    }
    problem->wave.omega = given->F * problem->flow.reynolds;
  } else if (!isnan(given->strouhal)) {
    problem->wave.omega = two_pi * given->strouhal;
  } else if (!isnan(given->frequency)) {
    if (lacks_temperature(given, faults)) {
      api_fault(faults, "/wave/frequency",
                "needs gas.temperature or gas.total_temperature, which set the speed");
    }
    if (isnan(given->length_unit) && !api_at_fault(faults, "/flow")) {
      api_fault(faults, "/wave/frequency",
                "needs flow.unit_reynolds or flow.length_unit, which set the unit of length");
    }
    problem->wave.omega = two_pi * given->frequency * given->length_unit / job->velocity;
  }
}

static void read_guess(job_values *given, json_t *faults) {
  owns_problem *problem = &given->problem;
  const double guess = problem->wave.omega / given->phase_speed;
  if (isnan(given->phase_speed)) {
    return;
  }
  if (!isnan(creal(problem->inlet.guess))) {
    api_fault(faults, "/inlet/phase_speed", "cannot be given with guess; keep one of them");
  } else if (given->phase_speed == 0 || isinf(guess)) {
    api_fault(faults, "/inlet/phase_speed", "must not be 0");
  }
  problem->inlet.guess = guess;
}

void job_read_conditions(job_spec *job, json_t *faults) {
  read_reynolds(&job->values, faults);
  read_temperatures(&job->values, faults);
  job->velocity = unit_of_speed(&job->values);
  read_frequency(job, faults);
  read_guess(&job->values, faults);
  job->values.problem.flow.to_nozzle = !isnan(job->values.nozzle_x);
  job->values.problem.flow.nozzle_x = isnan(job->values.nozzle_x) ? 0 : job->values.nozzle_x;
}

bool job_is_round(const job_spec *job) {
  const owns_flow_spec *flow = &job->values.problem.flow;
  return flow->type == OWNS_FLOW_JET ||
         (flow->type == OWNS_FLOW_UPLOAD && flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC);
}

static bool has_w(const owns_flow_spec *flow) {
  const owns_flow_data *data = flow->data;
  bool any = flow->swirl != 0 || flow->spanwise_velocity != 0;
  for (size_t k = 0; data != NULL && data->w != NULL && !any && k < data->first[data->stations];
       k++) {
    any = data->w[k] != 0;
  }
  return any;
}

json_t *job_conditions(const job_spec *job) {
  const job_values *given = &job->values;
  const owns_problem *problem = &given->problem;
  const double omega = problem->wave.omega, strouhal = omega / two_pi;
  const bool round = job_is_round(job);
  return json_pack("{so so so so so so so so so so so sb}", "mach", number_json(problem->flow.mach),
                   "reynolds", number_json(problem->flow.reynolds), "omega", number_json(omega),
                   "F", number_json(omega / problem->flow.reynolds), "strouhal",
                   number_json(strouhal), "frequency",
                   number_json(strouhal * job->velocity / given->length_unit), "beta",
                   number_json(round ? NAN : problem->wave.beta), "m",
                   round ? json_integer(problem->wave.m) : json_null(), "temperature",
                   number_json(problem->gas.temperature), "velocity", number_json(job->velocity),
                   "length_unit", number_json(given->length_unit), "has_w", has_w(&problem->flow));
}
