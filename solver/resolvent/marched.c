/* Marches as a linear map: one schedule, replayed for every forcing, one way or two.
 *
 * Over each step the forcing is the carrier times a parabola. Its coordinates are those of
 * Legendre's polynomials on the part of the step within the window, so its energy is exact. The
 * response is given between the stations too, for its energy to be summed.
 */
#include "march/between.h"
#include "march/krylov.h"
#include "march/projection.h"
#include "march/shuttle.h"
#include "resolvent/resolvent.h"

#include "equations/observe.h"

enum { DEGREES = OWNS_NODES };

/* Of the tolerance: what an iteration may leave in a response, and what single precision may. */
static const double iteration_share = 1, single_share = 0.1;

/* An error in the adjoint costs the gains only its square, so it takes this many trips fewer. */
static const double spared_trips = 1;

typedef struct {
  double from, to;                           /* the part in the window, as shares of the step */
  double *scale;                             /* [size] */
  owns_complex to_node[OWNS_NODES][DEGREES]; /* times that */
} basis;

typedef struct {
  owns_schedule schedule;
  owns_shuttle shuttle;
  owns_projection projection;
  int steps;          /* without the run-out */
  basis *basis;       /* [steps] */
  owns_between *taps; /* [stations] */
  owns_complex *nodes, *field;
  double *weight[2]; /* of a state in the iteration's norm, and of its adjoint */
  int trips;         /* that the last response took */
  bool tried;        /* single precision has been */
} marched;

/* Of unit norm from 0 to 1. */
static double legendre(int degree, double t) {
  return degree == 0 ? 1 : degree == 1 ? sqrt(3) * (2 * t - 1) : sqrt(5) * (6 * t * (t - 1) + 1);
}

static double shape_at(const basis *b, const owns_step *step, int degree, double t) {
  return legendre(degree, (t - b->from) / (b->to - b->from)) /
         sqrt((b->to - b->from) * fabs(step->dx));
}

static double phase_at(const owns_step *step, double t) {
  return step->phase - (1 - t) * step->leg->carrier * step->dx;
}

/* Each shape is projected on to the parabolas of the whole step, by Gauss's three points. */
static owns_status lay_basis(const owns_march *march, owns_window window, const owns_step *step,
                             basis *b) {
  const double low = (window.x_min - step->x) / step->dx,
               high = (window.x_max - step->x) / step->dx;
  b->from = fmin(fmax(step->dx > 0 ? low : high, 0), 1);
  b->to = fmax(fmin(step->dx > 0 ? high : low, 1), 0);
  OWNS_NEW(march->context, b->scale, march->system->size);
  owns_forcing_scales(march, window, step->at[OWNS_MIDDLE], 1, b->scale);
  for (int k = -1; k <= 1 && b->to > b->from; k++) {
    const double t = b->from + (b->to - b->from) * (0.5 + k * sqrt(3. / 20));
    const double weight = (b->to - b->from) * (k ? 5. / 18 : 8. / 18);
    for (owns_node node = OWNS_START; node < OWNS_NODES; node++) {
      owns_complex kernel = 0;
      for (int degree = 0; degree < DEGREES; degree++) {
        kernel += legendre(degree, t) * legendre(degree, node / 2.0);
      }
      kernel *= weight * cexp(I * phase_at(step, node / 2.0));
      for (int degree = 0; degree < DEGREES; degree++) {
        b->to_node[node][degree] += kernel * shape_at(b, step, degree, t);
      }
    }
  }
  return OWNS_OK;
}

/* From the coordinates to the nodes, or the adjoint of that. */
static void change_basis(const marched *w, bool adjoint, const owns_complex *in,
                         owns_complex *out) {
  const size_t size = w->shuttle.stride / 2;
  for (const basis *b = w->basis; b < w->basis + w->steps; b++, in += DEGREES * size) {
    for (int to = 0; to < DEGREES; to++, out += size) {
      owns_complex of[DEGREES];
      for (int k = 0; k < DEGREES; k++) {
        of[k] = adjoint ? conj(b->to_node[k][to]) : b->to_node[to][k];
      }
      for (size_t row = 0; row < size; row++) {
        out[row] =
            b->scale[row] * (of[0] * in[row] + of[1] * in[size + row] + of[2] * in[2 * size + row]);
      }
    }
  }
}

static owns_status trip(void *user, owns_complex *field) {
  OWNS_TRY(owns_shuttle_pass(user, OWNS_BACK, (owns_drive){0}, field));
  return owns_shuttle_pass(user, OWNS_DOWN, (owns_drive){0}, field);
}

static owns_status trip_back(void *user, owns_complex *field) {
  OWNS_TRY(owns_shuttle_pass_back(user, OWNS_DOWN, field, NULL));
  return owns_shuttle_pass_back(user, OWNS_BACK, field, NULL);
}

/* field <- (I - K)^-1 field, for the round trip K or its adjoint. The next product would shrink the
 * residual as the last did. */
static owns_status iterate(marched *w, bool adjoint) {
  owns_shuttle *s = &w->shuttle;
  owns_context *context = s->march->context;
  owns_krylov *krylov;
  owns_complex *residual;
  OWNS_NEW(context, krylov, 1);
  OWNS_NEW(context, residual, s->length);
  *krylov = (owns_krylov){
      context, s->length, s->stride, w->weight[adjoint], adjoint ? trip_back : trip, .user = s};
  owns_copy(s->length, w->field, residual);
  owns_krylov_start(krylov, residual);
  const double goal = fmin(s->most_residual, iteration_share * s->march->numerics.tolerance);
  while (adjoint ? krylov->count < w->trips - spared_trips
                 : krylov->residual * krylov->contraction > goal) {
    if (krylov->count == OWNS_MAX_KRYLOV) {
      if (krylov->residual < s->march->numerics.tolerance) {
        break;
      }
      return OWNS_FAIL(context, OWNS_NUMERICAL, "%s", owns_unconverged_reason);
    }
    OWNS_TRY(owns_krylov_extend(krylov));
  }
  w->trips = adjoint ? w->trips : krylov->count;
  owns_krylov_improve(krylov, w->field);
  return OWNS_OK;
}

static owns_status drive(marched *w) {
  owns_shuttle *s = &w->shuttle;
  const bool two_way = s->march->two_way;
  owns_zero(s->length, w->field);
  OWNS_TRY(two_way ? owns_shuttle_pass(s, OWNS_BACK, (owns_drive){.nodes = w->nodes}, w->field)
                   : OWNS_OK);
  return owns_shuttle_pass(s, OWNS_DOWN, (owns_drive){.nodes = w->nodes}, w->field);
}

static void set_precision(owns_shuttle *s, bool single) {
  for (owns_way way = OWNS_DOWN; way < OWNS_WAYS && s->step[way]; way++) {
    for (int n = 0; n < s->steps; n++) {
      s->step[way][n].single = single;
    }
  }
}

/* The first forcing is marched in both precisions. It is random, and so the hardest. */
static owns_status try_single(marched *w) {
  owns_shuttle *s = &w->shuttle;
  owns_complex *rough;
  OWNS_NEW(s->march->context, rough, s->length);
  set_precision(s, true);
  OWNS_TRY(drive(w));
  owns_copy(s->length, w->field, rough);
  set_precision(s, false);
  OWNS_TRY(drive(w));
  double gap = 0, energy = 0;
  for (size_t k = 0; k < s->length; k++) {
    gap += w->weight[0][k % s->stride] * owns_abs2(rough[k] - w->field[k]);
    energy += w->weight[0][k % s->stride] * owns_abs2(w->field[k]);
  }
  set_precision(s, sqrt(gap / energy) < single_share * s->march->numerics.tolerance);
  w->tried = true;
  return OWNS_OK;
}

static owns_status forward(const owns_map *map, const owns_complex *forcing,
                           owns_complex *response) {
  marched *w = map->state;
  owns_context *context = map->march->context;
  const size_t size = map->march->system->size;
  change_basis(w, false, forcing, w->nodes);
  OWNS_TRY(w->tried ? drive(w) : OWNS_SCOPED(context, try_single(w)));
  OWNS_TRY(map->march->two_way ? OWNS_SCOPED(context, iterate(w, false)) : OWNS_OK);
  owns_zero(map->response_size, response);
  for (const owns_between *at = w->taps; at < w->taps + map->stations; at++, response += size) {
    for (int k = 0; k < at->count; k++) {
      owns_add(size, at->weight[k], w->field + 2 * size * (size_t)(at->first + k), response);
    }
  }
  return owns_project(&w->projection, w->field, w->schedule.count, NULL, response);
}

static owns_status adjoint(const owns_map *map, const owns_complex *response,
                           owns_complex *forcing) {
  marched *w = map->state;
  owns_shuttle *s = &w->shuttle;
  const size_t size = map->march->system->size;
  owns_zero(s->length, w->field);
  for (const owns_between *at = w->taps; at < w->taps + map->stations; at++, response += size) {
    for (int k = 0; k < at->count; k++) {
      owns_add(size, conj(at->weight[k]), response, w->field + 2 * size * (size_t)(at->first + k));
    }
  }
  const bool heard = map->march->asked->response_norm == OWNS_NORM_OBSERVERS;
  OWNS_TRY(heard ? owns_project_back(&w->projection, response, w->field) : OWNS_OK);
  const bool two_way = map->march->two_way;
  OWNS_TRY(two_way ? OWNS_SCOPED(map->march->context, iterate(w, true)) : OWNS_OK);
  owns_zero(map->forcing_size, w->nodes);
  OWNS_TRY(owns_shuttle_pass_back(s, OWNS_DOWN, w->field, w->nodes));
  OWNS_TRY(two_way ? owns_shuttle_pass_back(s, OWNS_BACK, w->field, w->nodes) : OWNS_OK);
  change_basis(w, true, w->nodes, forcing);
  return OWNS_OK;
}

/* The forcing may jump at a station, which takes the mean of the two sides. */
static void forcing_at(const owns_map *map, const owns_complex *forcing, int station,
                       owns_complex *f) {
  const marched *w = map->state;
  const size_t size = map->march->system->size;
  owns_zero(size, f);
  for (int n = 0; n < w->steps; n++) {
    const owns_step *step = &w->shuttle.step[OWNS_DOWN][n];
    const basis *b = &w->basis[n];
    const double t = (map->x[station] - step->x) / step->dx;
    if (b->to > b->from && t > b->from - OWNS_WHOLE && t < b->to + OWNS_WHOLE) {
      const bool shared = station > 0 && station < map->stations - 1 && t * (1 - t) < OWNS_WHOLE;
      for (int degree = 0; degree < DEGREES; degree++) {
        const owns_complex unit = shape_at(b, step, degree, t) * cexp(I * phase_at(step, t));
        const owns_complex *g = forcing + size * (size_t)(DEGREES * n + degree);
        for (size_t row = 0; row < size; row++) {
          f[row] += (shared ? unit / 2 : unit) * b->scale[row] * g[row];
        }
      }
    }
  }
}

static owns_status lay_stations(marched *w, owns_map *map) {
  const owns_march *march = map->march;
  const owns_step *step = w->shuttle.step[OWNS_DOWN];
  for (int n = 0; n < w->steps; n++) {
    map->stations += owns_step_parts(march, &step[n]);
  }
  OWNS_NEW(march->context, map->x, map->stations);
  OWNS_NEW(march->context, map->phase, map->stations);
  OWNS_NEW(march->context, w->taps, map->stations);
  map->response_size = march->system->size * (size_t)map->stations + march->asked->observer_count;
  map->x[0] = march->start;
  w->taps[0] = (owns_between){0, 1, {1}};
  for (int n = 0, k = 1; n < w->steps; n++) {
    for (int part = 1, parts = owns_step_parts(march, &step[n]); part <= parts; part++, k++) {
      map->x[k] = step[n].x + part * step[n].dx / parts;
      map->phase[k] = phase_at(&step[n], (double)part / parts);
      w->taps[k] = part < parts ? owns_between_at(march, step, w->shuttle.steps, n, map->x[k])
                                : (owns_between){n + 1, 1, {1}};
    }
  }
  return OWNS_OK;
}

owns_status owns_map_create_marched(const owns_march *march, owns_window window, owns_map *map) {
  owns_context *context = march->context;
  const size_t size = march->system->size;
  marched *w;
  OWNS_NEW(context, w, 1);
  OWNS_TRY(owns_schedule_lay(context, &march->route, &w->schedule));
  OWNS_TRY(owns_shuttle_create(march, &w->schedule, &w->shuttle));
  OWNS_TRY(owns_projection_create(march, &w->schedule, &w->projection));
  w->steps = w->schedule.count - march->route.beyond;
  w->tried = !march->numerics.mixed_precision || march->numerics.linear_solver != OWNS_LINEAR_LANES;
  *map = (owns_map){.march = march,
                    .filter = w->schedule.step->filter,
                    .steps = w->steps,
                    .stations = 1,
                    .forcing_size = DEGREES * size * (size_t)w->steps,
                    .state = w,
                    .forward = forward,
                    .adjoint = adjoint,
                    .forcing_at = forcing_at};
  OWNS_NEW(context, w->basis, w->steps);
  OWNS_NEW(context, w->nodes, map->forcing_size);
  OWNS_NEW(context, w->field, w->shuttle.length);
  for (int n = 0; n < w->steps; n++) {
    OWNS_TRY(lay_basis(march, window, &w->schedule.step[n], &w->basis[n]));
  }
  OWNS_NEW(context, w->weight[0], 2 * size);
  OWNS_NEW(context, w->weight[1], 2 * size);
  for (size_t row = 0; row < size; row++) {
    const double volume = march->system->section.metric[march->system->unknown[row].point].volume;
    w->weight[0][row] = owns_energy_weight(march->system, row);
    w->weight[1][row] = 1 / (owns_energy_density(march->system, row) * volume);
  }
  return lay_stations(w, map);
}
