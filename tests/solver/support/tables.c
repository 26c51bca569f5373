#include "support/tables.h"

#include "support/problems.h"

enum { F, DF, DDF, G, DG, UNKNOWNS };

static const double eta_step = 0.1;

static void link_table(table *flow) {
  for (size_t k = 0; k <= TABLE_STATIONS; k++) {
    flow->first[k] = k * TABLE_POINTS;
  }
  flow->data = (owns_flow_data){
      .stations = TABLE_STATIONS, .x = flow->x, .first = flow->first, .y = flow->y, .u = flow->u};
}

/* f''' + (power + 1) f f'' / 2 + power (1 - f'^2) = 0, and g'' + (power + 1) f g' / 2 = 0. */
static void wedge_slope(double power, const double *s, double *slope) {
  const double carry = (power + 1) / 2 * s[F];
  slope[F] = s[DF];
  slope[DF] = s[DDF];
  slope[DDF] = -carry * s[DDF] - power * (1 - s[DF] * s[DF]);
  slope[G] = s[DG];
  slope[DG] = -carry * s[DG];
}

static void runge_kutta(double power, double h, double *s) {
  double slope[UNKNOWNS] = {0}, sum[UNKNOWNS] = {0}, trial[UNKNOWNS];
  const double reach[4] = {0, 0.5, 0.5, 1}, weight[4] = {1, 2, 2, 1};
  for (int stage = 0; stage < 4; stage++) {
    for (int k = 0; k < UNKNOWNS; k++) {
      trial[k] = s[k] + reach[stage] * h * slope[k];
    }
    wedge_slope(power, trial, slope);
    for (int k = 0; k < UNKNOWNS; k++) {
      sum[k] += weight[stage] * slope[k];
    }
  }
  for (int k = 0; k < UNKNOWNS; k++) {
    s[k] += h / 6 * sum[k];
  }
}

/* Whether this wall shear overshoots the edge speed. The profile is level from where that shows. */
static bool shoot(double power, double shear, double *u, double *g) {
  double s[UNKNOWNS] = {[DDF] = shear, [DG] = 1};
  for (int i = 0; i < TABLE_POINTS; i++) {
    u[i] = s[DF];
    g[i] = s[G];
    for (int part = 0; part < 4 && s[DF] < 1 && s[DDF] > 0; part++) {
      runge_kutta(power, eta_step / 4, s);
    }
  }
  return s[DF] >= 1;
}

void tabulate_wing(double power, double sweep, double reynolds, double end, table *wing) {
  double u[TABLE_POINTS], g[TABLE_POINTS], bracket[2] = {0.1, 2};
  for (int halving = 0; halving < 50; halving++) {
    const double shear = (bracket[0] + bracket[1]) / 2;
    bracket[shoot(power, shear, u, g)] = shear;
  }
  for (int k = 0; k < TABLE_STATIONS; k++) {
    const double ratio = pow(end / reynolds, k / (TABLE_STATIONS - 1.0)), edge = pow(ratio, power);
    wing->x[k] = reynolds * ratio;
    for (int i = 0, at = k * TABLE_POINTS; i < TABLE_POINTS; i++, at++) {
      wing->y[at] = i * eta_step * sqrt(ratio / edge);
      wing->u[at] = edge * u[i];
      wing->w[at] = sweep * g[i] / g[TABLE_POINTS - 1];
    }
  }
  link_table(wing);
  wing->data.w = wing->w;
}

void tabulate_mixing_layer(double slow_u, double slow_T, double end, table *layer) {
  for (int k = 0; k < TABLE_STATIONS; k++) {
    layer->x[k] = end * k / (TABLE_STATIONS - 1);
    for (int i = 0, at = k * TABLE_POINTS; i < TABLE_POINTS; i++, at++) {
      const double eta = 16.0 * i / (TABLE_POINTS - 1) - 8, share = (1 + tanh(eta)) / 2;
      layer->y[at] = eta * (1 + 0.02 * layer->x[k]);
      layer->u[at] = slow_u + (1 - slow_u) * share;
      layer->T[at] = slow_T + (1 - slow_T) * share;
    }
  }
  link_table(layer);
  layer->data.T = layer->T;
}

void rescale_table(double factor, table *flow) {
  for (int k = 0; k < TABLE_STATIONS; k++) {
    flow->x[k] *= factor;
  }
  for (int at = 0; at < TABLE_SIZE; at++) {
    flow->y[at] *= factor;
  }
}

static void reverse(double sign, double *profile) {
  for (int low = 0, high = TABLE_POINTS - 1; low <= high; low++, high--) {
    const double kept = profile[low];
    profile[low] = sign * profile[high];
    profile[high] = sign * kept;
  }
}

void flip_table(table *flow) {
  for (int at = 0; at < TABLE_SIZE; at += TABLE_POINTS) {
    reverse(-1, flow->y + at);
    reverse(1, flow->u + at);
    reverse(1, flow->T + at);
  }
}

owns_problem table_problem(const table *flow, owns_geometry geometry, double mach, double reynolds,
                           double omega) {
  owns_problem problem = from_a_mode(OWNS_FLOW_UPLOAD, mach, reynolds, omega);
  problem.flow.geometry = geometry;
  problem.flow.data = &flow->data;
  problem.x.start = flow->x[0];
  problem.x.end = flow->x[TABLE_STATIONS - 1];
  return problem;
}
