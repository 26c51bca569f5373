/* The OWNS-R march of step.h as a linear map, and its discrete adjoint.
 *
 * Over each step the forcing is the carrier times a linear function of x. Its coordinates are those
 * of the two Legendre polynomials on the part of the step within the window, so its energy is
 * exact. The default march weights the term in dT/dx by the solution's own wavenumber; here the
 * carrier takes that place, which keeps the map linear.
 */
#include "march/drift.h"
#include "resolvent/energy.h"
#include "resolvent/map.h"

#include <math.h>
#include <string.h>

enum { FLUX, VISCOUS, DRIFT, MEAN, SLOPE, TERMS };
enum { Q, DQ, STATE };

static const owns_blend only_a = {0, 1, 0}, only_c = {0, 0, 1};

/* The weights of one leg's batches. */
typedef struct {
  owns_step_rule rule;
  owns_complex term[TERMS * OWNS_MAX_ORDER], state[STATE * OWNS_MAX_ORDER];
  owns_complex carried; /* of q in the next q' */
} leg_weights;

typedef struct {
  const leg_weights *leg;
  double middle;       /* x */
  double centre, span; /* of the part in the window, as shares of the step from its middle */
  double *scale;       /* [size] */
} step;

typedef struct {
  step *steps;
  int first; /* the first step that is forced */
  owns_complex *term[TERMS], *state[STATE], *next[STATE], *scratch;
} one_way;

static void add_scaled(int size, owns_complex factor, const owns_complex *in, owns_complex *sum) {
  for (int row = 0; row < size; row++) {
    sum[row] += factor * in[row];
  }
}

/* mean = to_mean g0 and slope = to_slope[0] g0 + to_slope[1] g1, times the step's scale. */
typedef struct {
  owns_complex to_mean, to_slope[2];
} moments;

static moments moments_of(const step *at, double phase) {
  const owns_complex unit = sqrt(at->span / fabs(at->leg->rule.dx)) * cexp(I * phase);
  return (moments){unit, {12 * at->centre * unit, sqrt(12) * at->span * unit}};
}

static void freeze(owns_system *system, double x) {
  if (!system->flow->parallel || isnan(system->x)) {
    owns_system_freeze(system, x, OWNS_SPREADING);
  }
}

/* dT/dx at the carrier is the difference between this step's pencil and the last one's. */
static owns_blend drift_blend(const one_way *w, int n, double sign) {
  const double factor = sign / (w->steps[n].middle - w->steps[n - 1].middle);
  const owns_blend blend = owns_blend_at(w->steps[n].leg->rule.carrier);
  return (owns_blend){factor * blend.l, factor * blend.a, factor * blend.c};
}

static void add_product(const one_way *w, const owns_pencil *pencil, owns_blend blend,
                        const owns_complex *in, owns_complex *sum) {
  owns_pencil_apply(pencil, blend, in, w->scratch);
  add_scaled(pencil->size, 1, w->scratch, sum);
}

static void add_adjoint_product(const one_way *w, const owns_pencil *pencil, owns_blend blend,
                                const owns_complex *in, owns_complex *sum) {
  owns_pencil_apply_adjoint(pencil, blend, in, w->scratch);
  add_scaled(pencil->size, 1, w->scratch, sum);
}

static bool drifts(const owns_map *map, int n) {
  return !map->march->system->flow->parallel && n > ((const one_way *)map->state)->first;
}

static owns_status forward_step(const owns_map *map, int n, const owns_complex *g) {
  const one_way *w = map->state;
  const step *at = &w->steps[n];
  owns_system *system = map->march->system;
  const owns_pencil *pencil = &system->pencil;
  const int size = pencil->size;
  if (drifts(map, n)) {
    owns_pencil_apply(pencil, drift_blend(w, n, -1), w->state[Q], w->term[DRIFT]);
  }
  freeze(system, at->middle);
  if (drifts(map, n)) {
    add_product(w, pencil, drift_blend(w, n, 1), w->state[Q], w->term[DRIFT]);
  }
  owns_pencil_apply(pencil, only_a, w->state[Q], w->term[FLUX]);
  add_product(w, pencil, only_c, w->state[DQ], w->term[FLUX]);
  owns_pencil_apply(pencil, only_c, w->state[Q], w->term[VISCOUS]);
  const moments m = moments_of(at, map->phase[n]);
  for (int row = 0; row < size; row++) {
    w->term[MEAN][row] = at->scale[row] * (m.to_mean * g[row]);
    w->term[SLOPE][row] = at->scale[row] * (m.to_slope[0] * g[row] + m.to_slope[1] * g[size + row]);
  }
  const owns_recursion *recursion = &at->leg->rule.recursion;
  OWNS_TRY(owns_linear_solve(system->linear,
                             &(owns_batch){recursion->order, TERMS, STATE, recursion->poles,
                                           (const owns_complex *const *)w->term, at->leg->term,
                                           w->next, at->leg->state, .adjoint = false}));
  for (int row = 0; row < size; row++) {
    w->state[DQ][row] = w->next[DQ][row] + at->leg->carried * w->state[Q][row];
    w->state[Q][row] = w->next[Q][row];
  }
  return owns_progress(system->context, 0);
}

static void conjugate(int count, const owns_complex *in, owns_complex *out) {
  for (int k = 0; k < count; k++) {
    out[k] = conj(in[k]);
  }
}

/* The statements of forward_step, transposed and in reverse. It finds the pencil frozen at this
 * step, and leaves it at the one before. */
static owns_status adjoint_step(const owns_map *map, int n, owns_complex *g) {
  const one_way *w = map->state;
  const step *at = &w->steps[n];
  owns_system *system = map->march->system;
  const owns_pencil *pencil = &system->pencil;
  const owns_recursion *recursion = &at->leg->rule.recursion;
  const int size = pencil->size;
  owns_complex term_weight[TERMS * OWNS_MAX_ORDER], state_weight[STATE * OWNS_MAX_ORDER];
  conjugate(TERMS * recursion->order, at->leg->term, term_weight);
  conjugate(STATE * recursion->order, at->leg->state, state_weight);
  OWNS_TRY(owns_linear_solve(system->linear,
                             &(owns_batch){recursion->order, STATE, TERMS, recursion->poles,
                                           (const owns_complex *const *)w->state, state_weight,
                                           w->term, term_weight, .adjoint = true}));
  const moments m = moments_of(at, map->phase[n]);
  for (int row = 0; row < size; row++) {
    const owns_complex mean = at->scale[row] * w->term[MEAN][row];
    const owns_complex slope = at->scale[row] * w->term[SLOPE][row];
    g[row] = conj(m.to_mean) * mean + conj(m.to_slope[0]) * slope;
    g[size + row] = conj(m.to_slope[1]) * slope;
  }
  owns_pencil_apply_adjoint(pencil, only_c, w->term[VISCOUS], w->state[Q]);
  add_scaled(size, conj(at->leg->carried), w->state[DQ], w->state[Q]);
  owns_pencil_apply_adjoint(pencil, only_c, w->term[FLUX], w->state[DQ]);
  add_adjoint_product(w, pencil, only_a, w->term[FLUX], w->state[Q]);
  if (drifts(map, n)) {
    add_adjoint_product(w, pencil, drift_blend(w, n, 1), w->term[DRIFT], w->state[Q]);
    freeze(system, w->steps[n - 1].middle);
    add_adjoint_product(w, pencil, drift_blend(w, n, -1), w->term[DRIFT], w->state[Q]);
  }
  return owns_progress(system->context, 0);
}

static void begin_march(const owns_map *map) {
  const one_way *w = map->state;
  const size_t bytes = (size_t)map->march->system->pencil.size * sizeof(owns_complex);
  memset(w->state[Q], 0, bytes);
  memset(w->state[DQ], 0, bytes);
  memset(w->term[DRIFT], 0, bytes);
  map->march->context->cost.marches++;
}

static owns_status forward(const owns_map *map, const owns_complex *forcing,
                           owns_complex *response) {
  const one_way *w = map->state;
  const size_t size = (size_t)map->march->system->pencil.size;
  begin_march(map);
  memset(response, 0, ((size_t)w->first + 1) * size * sizeof *response);
  for (int n = w->first; n + 1 < map->stations; n++) {
    OWNS_TRY(forward_step(map, n, forcing + 2 * size * (size_t)n));
    memcpy(response + size * ((size_t)n + 1), w->state[Q], size * sizeof *response);
  }
  return OWNS_OK;
}

static owns_status adjoint(const owns_map *map, const owns_complex *response,
                           owns_complex *forcing) {
  const one_way *w = map->state;
  const size_t size = (size_t)map->march->system->pencil.size;
  begin_march(map);
  memset(forcing, 0, 2 * size * (size_t)w->first * sizeof *forcing);
  freeze(map->march->system, w->steps[map->stations - 2].middle);
  for (int n = map->stations - 2; n >= w->first; n--) {
    add_scaled((int)size, 1, response + size * ((size_t)n + 1), w->state[Q]);
    OWNS_TRY(adjoint_step(map, n, forcing + 2 * size * (size_t)n));
  }
  return OWNS_OK;
}

/* The forcing may jump at a station, which takes the mean of the two sides. */
static void forcing_at(const owns_map *map, const owns_complex *forcing, int station,
                       owns_complex *f) {
  const one_way *w = map->state;
  const int size = map->march->system->pencil.size, last = map->stations - 1;
  const double share = station == 0 || station == last ? 1 : 0.5;
  memset(f, 0, (size_t)size * sizeof *f);
  for (int n = station > 0 ? station - 1 : 0; n <= station && n < last; n++) {
    const step *at = &w->steps[n];
    const double along = (n == station ? -0.5 : 0.5) - at->centre;
    if (at->span > 0 && fabs(along) <= at->span / 2 + 1e-9) {
      const owns_complex *g = forcing + 2 * (size_t)size * (size_t)n;
      const owns_complex unit = share / at->span * moments_of(at, map->phase[station]).to_mean;
      for (int row = 0; row < size; row++) {
        f[row] += at->scale[row] * unit * (g[row] + copysign(sqrt(3), along) * g[size + row]);
      }
    }
  }
}

static owns_status weigh_leg(const owns_march *march, const owns_leg *leg, leg_weights *weights) {
  const owns_step_rule *rule = &weights->rule;
  OWNS_TRY(owns_step_rule_create(march, leg, 0, &weights->rule));
  const int order = rule->recursion.order;
  owns_drift_weigh(rule, rule->carrier, weights->term + DRIFT * order);
  for (int j = 0; j < order; j++) {
    const owns_complex derivative = I * rule->recursion.poles[j];
    weights->term[FLUX * order + j] = rule->gain[j];
    weights->term[VISCOUS * order + j] = derivative * rule->gain[j];
    weights->term[MEAN * order + j] = rule->mean[j];
    weights->term[SLOPE * order + j] = rule->slope[j];
    weights->state[Q * order + j] = rule->weight[j];
    weights->state[DQ * order + j] = derivative * rule->weight[j];
    weights->carried += rule->weight[j] * rule->gain[j];
  }
  return OWNS_OK;
}

static owns_status lay_step(owns_march *march, const leg_weights *leg, double x, step *at) {
  const owns_window window = march->problem->resolvent.forcing;
  const double dx = leg->rule.dx, middle = x + dx / 2;
  const double low = fmax(fmin(x, x + dx), window.x_min),
               high = fmin(fmax(x, x + dx), window.x_max);
  *at = (step){leg, middle, ((low + high) / 2 - middle) / dx, fmax(high - low, 0) / fabs(dx), NULL};
  OWNS_NEW(march->context, at->scale, march->system->pencil.size);
  owns_forcing_scales(march->system, window, middle, at->scale);
  return OWNS_OK;
}

static owns_status lay_steps(owns_map *map, one_way *w) {
  owns_march *march = map->march;
  OWNS_NEW(march->context, map->x, map->stations);
  OWNS_NEW(march->context, map->phase, map->stations);
  OWNS_NEW(march->context, w->steps, march->steps);
  map->x[0] = march->legs[0].x;
  int n = 0;
  for (const owns_leg *leg = march->legs; leg < march->legs + march->leg_count; leg++) {
    leg_weights *weights = NULL;
    OWNS_NEW(march->context, weights, 1);
    OWNS_TRY(weigh_leg(march, leg, weights));
    for (int k = 0; k < leg->steps; k++, n++) {
      OWNS_TRY(lay_step(march, weights, map->x[n], &w->steps[n]));
      map->x[n + 1] = leg->x + (k + 1) * leg->dx;
      map->phase[n + 1] = map->phase[n] + leg->carrier * leg->dx;
      w->first += w->first == n && w->steps[n].span == 0;
    }
    if (leg == march->legs) {
      march->recursion = weights->rule.recursion;
    }
  }
  return OWNS_OK;
}

owns_status owns_map_create_one_way(owns_march *march, owns_map *map) {
  const int size = march->system->pencil.size;
  one_way *w = NULL;
  OWNS_NEW(march->context, w, 1);
  *map = (owns_map){.march = march,
                    .stations = march->steps + 1,
                    .forcing_size = 2 * (size_t)size * (size_t)march->steps,
                    .state = w,
                    .forward = forward,
                    .adjoint = adjoint,
                    .forcing_at = forcing_at};
  owns_complex *vectors = NULL;
  OWNS_NEW(march->context, vectors, (TERMS + 2 * STATE + 1) * size);
  w->scratch = vectors;
  for (int k = 0; k < TERMS; k++) {
    w->term[k] = vectors += size;
  }
  for (int k = 0; k < STATE; k++) {
    w->state[k] = vectors += size;
    w->next[k] = vectors += size;
  }
  return lay_steps(map, w);
}
