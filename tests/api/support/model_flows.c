#include "support/model_flows.h"

#include <math.h>

static const double x_first = 100, x_last = 250;

double model_random(uint64_t *seed, double low, double high) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}

static double jet_shape(double r, double lip, double thickness) {
  return r > 0 ? 0.5 + 0.5 * tanh(0.25 * lip / thickness * (lip / r - r / lip)) : 1;
}

static double wall_speed(const model_flow *m, double s, double y) {
  const double eta = y / sqrt(s);
  switch (m->kind) {
  case MODEL_ACCELERATED:
  case MODEL_SWEPT:
    return pow(s, 0.1 + 0.4 * m->a) * (1 - exp(-y * pow(s, -0.2) * (1 + 0.3 * y * pow(s, -0.2))));
  case MODEL_SEPARATED:
    return tanh(eta) - (0.3 + 1.2 * m->a * exp(-8 * (s - 1.7) * (s - 1.7))) * eta * exp(-eta * eta);
  case MODEL_HYPERSONIC:
  case MODEL_CONE:
    return tanh(eta * (0.5 + 0.15 * pow(eta, 3)));
  case MODEL_TURBULENT:
    return pow(tanh(pow(y / pow(s, 0.8) / 2.5, 2)), 0.075) * tanh(eta * (20 + 200 * m->a));
  case MODEL_WALL_JET:
    return 2.718281828 * (1.5 * y / s) * exp(-1.5 * y / s) / sqrt(s);
  default:
    return erf(0.7 * eta);
  }
}

static double speed(const model_flow *m, double x, double y) {
  const double s = x / x_first;
  const double r = fabs(y);
  const double coflow = m->b < 0.5 ? 0 : 0.6 * (m->b - 0.5);
  const double centre = pow(1 + pow(s / (1.8 + 3 * m->a), 12), -1.0 / 12);
  switch (m->kind) {
  case MODEL_JET:
  case MODEL_PLANE_JET:
    return coflow + (1 - coflow) * centre * jet_shape(r, 3 / centre, 0.25 * s * s);
  case MODEL_COAXIAL:
    return jet_shape(r, 4, 0.2 * s) - (0.2 + 0.4 * m->a) * jet_shape(r, 1.8, 0.15 * s);
  case MODEL_WAKE:
    return 1 - (0.3 + 0.6 * m->a) / s * exp(-r * r / (4 * s));
  case MODEL_MIXING:
    return 1 - (0.3 + 0.9 * m->a) * 0.5 * (1 - tanh((m->b < 0.5 ? y : -y) / s));
  default:
    return wall_speed(m, s, y);
  }
}

static double temperature(const model_flow *m, double u) {
  return 1 + 0.17 * m->mach * m->mach * (1 - u * u);
}

/* That of a cone's wall goes as x. */
static double radius(const model_flow *m, double x, double y) {
  return m->kind == MODEL_CONE ? x : m->geometry == OWNS_GEOMETRY_AXISYMMETRIC ? fabs(y) : 1;
}

static double flux(const model_flow *m, double x, double y) {
  const double u = speed(m, x, y);
  return radius(m, x, y) * u / temperature(m, u);
}

/* d/dx of the flux between two heights, by Gauss's rule. */
static double flux_change(const model_flow *m, double x, double from, double to) {
  double sum = 0;
  for (int side = -1; side <= 1; side += 2) {
    const double y = 0.5 * (from + to + side * (to - from) / sqrt(3));
    sum += (flux(m, x + 0.01, y) - flux(m, x - 0.01, y)) / 0.02;
  }
  return 0.5 * (to - from) * sum;
}

/* From y = 0, up and down. */
static void fill_v(model_flow *m, int station) {
  for (int step = -1; step <= 1; step += 2) {
    double change = 0;
    double last = 0;
    for (int i = step > 0 ? 0 : m->points - 1; i >= 0 && i < m->points; i += step) {
      double *at = m->at[station][i];
      if (step * at[MODEL_Y] > 0) {
        change += flux_change(m, at[MODEL_X], last, at[MODEL_Y]);
        last = at[MODEL_Y];
        at[MODEL_V] = -change * at[MODEL_T] / radius(m, at[MODEL_X], last);
      }
    }
  }
}

void model_draw(model_flow *flow, model_kind kind, uint64_t *seed) {
  flow->kind = kind;
  flow->geometry = kind < MODEL_JET      ? OWNS_GEOMETRY_WALL
                   : kind < MODEL_MIXING ? OWNS_GEOMETRY_AXISYMMETRIC
                                         : OWNS_GEOMETRY_FREE;
  const bool fast = kind == MODEL_HYPERSONIC || kind == MODEL_CONE;
  /* The pressure is uniform, which an accelerating stream allows only at a low Mach number. */
  flow->mach =
      fast ? model_random(seed, 4, 8) : model_random(seed, 0.05, kind < MODEL_JET ? 0.12 : 1.5);
  flow->a = model_random(seed, 0, 1);
  flow->b = model_random(seed, 0, 1);
  flow->centres = model_random(seed, 0, 1) < 0.4;
  flow->both_sides =
      flow->geometry == OWNS_GEOMETRY_FREE || (kind >= MODEL_JET && model_random(seed, 0, 1) < 0.5);
  flow->stations = model_random(seed, 0, 1) < 0.2 ? 1 : (int)model_random(seed, 5, MODEL_STATIONS);
  flow->points = (int)model_random(seed, 45, 80) * (flow->both_sides ? 2 : 1) + 1;
}

void model_tabulate(model_flow *flow, uint64_t *seed) {
  const double top = model_random(seed, 9, 14) * (flow->kind == MODEL_WALL_JET ? 1.5 : 1);
  const double packing = model_random(seed, flow->geometry == OWNS_GEOMETRY_WALL ? 1.5 : 0.1, 3);
  const double growth = model_random(seed, 0, 1) < 0.3 ? 0.5 : 0;
  for (int k = 0; k < flow->stations; k++) {
    const double x = x_first + (x_last - x_first) * k / fmax(flow->stations - 1, 1);
    for (int i = 0; i < flow->points; i++) {
      const double place = (i + 0.5 * flow->centres) / (flow->points - 1);
      const double t = flow->both_sides ? 2 * place - 1 : place;
      const double y = top * pow(x / x_first, growth) * sinh(packing * t) / sinh(packing);
      const double u = speed(flow, x, y);
      double *at = flow->at[k][i];
      at[MODEL_X] = x;
      at[MODEL_Y] = y;
      at[MODEL_U] = u;
      at[MODEL_V] = 0;
      at[MODEL_W] = flow->kind == MODEL_SWEPT ? (3 * flow->b - 1.5) * erf(0.7 * y) : 0;
      at[MODEL_T] = temperature(flow, u);
    }
    fill_v(flow, k);
  }
}

static double gaussian(uint64_t *seed) {
  const double size = sqrt(-2 * log(1 - model_random(seed, 0, 1)));
  return size * cos(model_random(seed, 0, 6.283185307179586));
}

void model_add_noise(model_flow *flow, double noise, uint64_t *seed) {
  enum { WHITE, SHARED, ROUNDED, SORTS };
  const int sort = (int)model_random(seed, 0, SORTS);
  const double grain = pow(10, floor(log10(noise)));
  const int last = flow->kind == MODEL_SWEPT ? MODEL_W : MODEL_V;
  for (int column = MODEL_U; noise > 0 && column <= last; column++) {
    double previous = gaussian(seed);
    for (int k = 0; k < flow->stations * flow->points; k++) {
      double *value = &flow->at[k / flow->points][k % flow->points][column];
      const double own = gaussian(seed);
      if (sort == ROUNDED) {
        *value = grain * round(*value / grain);
      } else {
        *value += noise * (sort == SHARED ? sqrt(0.5) * (own + previous) : own);
      }
      previous = own;
    }
  }
}
