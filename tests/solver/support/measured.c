#include "support/measured.h"

similar_point similar_jet(bool round, double x, double y) {
  const double half_width = SIMILAR_SPREAD * x;
  if (round) {
    const double a = sqrt(2) - 1, centre = sqrt(0.75 * a) / half_width;
    const double square = a * y * y / (half_width * half_width), over = 1 / (1 + square);
    const double nu = centre * half_width * SIMILAR_SPREAD / (8 * a);
    return (similar_point){centre * over * over, 0.5 * centre * y / x * (1 - square) * over * over,
                           4 * nu * centre * a * y / (half_width * half_width) * pow(over, 3), nu};
  }
  const double a = log(1 + sqrt(2)), centre = sqrt(5 / x), eta = a * y / half_width, t = tanh(eta);
  const double nu = centre * half_width * SIMILAR_SPREAD / (4 * a * a);
  return (similar_point){centre * (1 - t * t),
                         centre * SIMILAR_SPREAD / a * (eta * (1 - t * t) - t / 2),
                         2 * nu * centre * a / half_width * t * (1 - t * t), nu};
}

owns_flow_spec model_spec(owns_flow_type type, double mach) {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = type;
  problem.flow.mach = mach;
  problem.flow.reynolds = 1e5;
  return problem.flow;
}

static owns_gas air(void) {
  owns_problem problem;
  owns_problem_init(&problem);
  return problem.gas;
}

static double place_in(span along, size_t i) {
  return along.first + (along.last - along.first) * (double)i / fmax((double)along.count - 1, 1);
}

static void lay_out(measured *jet, owns_geometry geometry, double mach, span x, span y) {
  jet->points = x.count * y.count;
  assert_true(x.count <= MEASURED_STATIONS && jet->points <= MEASURED_SIZE);
  for (size_t i = 0; i < jet->points; i++) {
    jet->x[i / y.count] = place_in(x, i / y.count);
    jet->first[i / y.count + 1] = i + 1;
    jet->y[i] = place_in(y, i % y.count);
  }
  jet->data = (owns_flow_data){x.count, jet->x, jet->first, jet->y, .u = jet->u};
  jet->turbulence = (owns_flow_turbulence){0};
  jet->gas = air();
  jet->spec = model_spec(OWNS_FLOW_UPLOAD, mach);
  jet->spec.geometry = geometry;
  jet->spec.data = &jet->data;
  jet->spec.turbulence = &jet->turbulence;
}

void measure_similar_jet(measured *jet, bool round, span x, span y) {
  lay_out(jet, round ? OWNS_GEOMETRY_AXISYMMETRIC : OWNS_GEOMETRY_FREE, 1e-3, x, y);
  for (size_t i = 0; i < jet->points; i++) {
    const similar_point point = similar_jet(round, jet->x[i / y.count], jet->y[i]);
    jet->u[i] = point.u;
    jet->uv[i] = point.uv;
  }
  jet->turbulence.uv = jet->uv;
}

void measure_flow(measured *jet, const owns_flow *flow, span x, span y) {
  lay_out(jet, owns_flow_geometry(&flow->spec), flow->spec.mach, x, y);
  for (size_t i = 0; i < jet->points; i++) {
    const owns_mean_point point = point_of(flow, jet->x[i / y.count], jet->y[i]);
    jet->u[i] = point.u.value;
    jet->v[i] = point.v.value;
    jet->w[i] = point.w.value;
    jet->T[i] = point.T.value;
  }
  jet->data.v = jet->v;
  jet->data.w = jet->w;
  jet->data.T = jet->T;
}

static owns_flow *made(const owns_flow_spec *spec, const owns_gas *gas) {
  owns_flow *flow = NULL;
  owns_error error = {""};
  if (owns_flow_create(spec, gas, &flow, &error) != OWNS_OK) {
    fail_msg("%s", error.message);
  }
  return flow;
}

owns_flow *flow_of(const measured *jet) { return made(&jet->spec, &jet->gas); }

owns_flow *model_flow(owns_flow_spec spec) {
  const owns_gas gas = air();
  return made(&spec, &gas);
}

owns_mean_point point_of(const owns_flow *flow, double x, double y) {
  owns_mean_point point;
  flow->kind->sample(flow, x, true, 1, &y, &point);
  return point;
}

void assert_derivatives(const owns_flow *flow, owns_window window) {
  uint64_t seed = 1;
  const double h = 1e-6;
  for (int trial = 0; trial < 200; trial++) {
    const double x = random_between(&seed, window.x_min, window.x_max);
    const double y = random_between(&seed, window.y_min, window.y_max);
    const owns_mean_point p[] = {point_of(flow, x, y), point_of(flow, x + h, y),
                                 point_of(flow, x - h, y), point_of(flow, x, y + h),
                                 point_of(flow, x, y - h)};
    for (size_t k = 0; k < sizeof *p / sizeof p->u; k++) {
      owns_mean_value f[5];
      for (size_t j = 0; j < 5; j++) {
        memcpy(&f[j], (const char *)&p[j] + k * sizeof f[j], sizeof f[j]);
      }
      assert_near(f[0].dx, (f[1].value - f[2].value) / (2 * h), 1e-6);
      assert_near(f[0].dy, (f[3].value - f[4].value) / (2 * h), 1e-6);
      assert_near(f[0].dyy, (f[3].dy - f[4].dy) / (2 * h), 1e-3 * (1 + fabs(f[0].dyy)));
    }
  }
}
