/* The solution of the full equations, from marches down and back (march/shuttle.h).
 *
 * The first pass is the one-way march, which fills in the schedule. One round trip follows, and is
 * often enough; any more are wrapped in GMRES. The walk then goes over the finished field.
 */
#include "march/gauge.h"
#include "march/krylov.h"
#include "march/shuttle.h"
#include "methods/methods.h"

/* What the first round trip leaves, over what its way back and its way down changed. */
static const double left_of_back = 0.015, left_of_down = 0.4;
/* What a later one leaves, over what it changed: at least, however fast the residual falls; and at
 * most, when that hardly does. */
static const double least_left = 0.2, most_left = 3;

typedef struct {
  owns_shuttle shuttle;
  owns_projection projection;
  owns_gauge gauge;
  owns_drive drive;
  owns_complex *field;
  int passes;
} two_way;

/* No one knows how many passes there will be, so each takes a third of the progress that is left.
 */
static double progress_after(double passes) { return 1 - pow(2. / 3, passes); }

static owns_status go_first(const owns_march *march, two_way *t, owns_walk *first) {
  const size_t stride = 2 * march->system->size;
  owns_complex *inlet;
  *first = (owns_walk){.march = march, .x = march->start, .alpha = NAN};
  OWNS_TRY(owns_start_fused(first));
  OWNS_NEW(march->context, t->field, stride * ((size_t)first->schedule.count + 1));
  OWNS_NEW(march->context, inlet, stride);
  owns_copy(stride, first->q, inlet);
  t->drive = (owns_drive){.inlet = inlet, .source = march->source};
  while (!first->arrived) {
    OWNS_TRY(first->advance(first));
    owns_copy(stride, first->q, t->field + stride * (size_t)first->taken);
    OWNS_TRY(owns_progress(march->context,
                           progress_after((double)first->taken / first->schedule.count)));
  }
  owns_copy(stride, first->admitted ? first->admitted : inlet, t->field);
  t->passes = 1;
  return OWNS_OK;
}

static owns_status pass(two_way *t, owns_way way, owns_drive drive, owns_complex *field) {
  t->shuttle.progress = progress_after(t->passes++);
  return owns_shuttle_pass(&t->shuttle, way, drive, field);
}

static owns_status trip(void *user, owns_complex *field) {
  OWNS_TRY(pass(user, OWNS_BACK, (owns_drive){0}, field));
  return pass(user, OWNS_DOWN, (owns_drive){0}, field);
}

static owns_status read_gauge(two_way *t) {
  return owns_gauge_read(&t->gauge, t->field, t->shuttle.stride);
}

static owns_status accelerate(two_way *t, owns_complex *residual, double goal, double *left) {
  const owns_shuttle *s = &t->shuttle;
  owns_context *context = s->march->context;
  owns_krylov *krylov;
  owns_complex *start;
  double *weight;
  OWNS_NEW(context, krylov, 1);
  OWNS_NEW(context, start, s->length);
  OWNS_NEW(context, weight, s->stride);
  for (size_t row = 0; row < s->stride / 2; row++) {
    weight[row] = owns_energy_density(s->march->system, row);
  }
  *krylov = (owns_krylov){context, s->length, s->stride, weight, trip, .user = t};
  owns_copy(s->length, t->field, start);
  owns_krylov_start(krylov, residual);
  for (double before = 0;
       krylov->count == 0 || ((*left > goal || krylov->residual > s->most_residual) &&
                              isfinite(*left) && krylov->count < OWNS_MAX_KRYLOV);) {
    OWNS_TRY(owns_krylov_extend(krylov));
    owns_copy(s->length, start, t->field);
    owns_krylov_improve(krylov, t->field);
    OWNS_TRY(read_gauge(t));
    const double change = t->gauge.worst, ratio = krylov->contraction;
    *left =
        fmax(change, ratio * before) * fmin(fmax(2 * ratio / (1 - ratio), least_left), most_left);
    before = change;
  }
  return OWNS_OK;
}

static owns_status iterate(two_way *t, double *left) {
  const owns_shuttle *s = &t->shuttle;
  const double goal = s->march->iteration_goal;
  owns_complex *residual;
  OWNS_NEW(s->march->context, residual, s->length);
  owns_scale(s->length, -1, t->field, residual);
  OWNS_TRY(read_gauge(t));
  OWNS_TRY(pass(t, OWNS_BACK, t->drive, t->field));
  OWNS_TRY(read_gauge(t));
  const double back = t->gauge.worst;
  OWNS_TRY(pass(t, OWNS_DOWN, t->drive, t->field));
  OWNS_TRY(read_gauge(t));
  const double down = t->gauge.worst;
  *left = left_of_back * back + left_of_down * down;
  owns_add(s->length, 1, t->field, residual);
  /* A directivity's quiet side, 50 dB down, takes a trip more than its peak. */
  const bool more = *left > goal || isfinite(s->most_residual) || s->march->far.spreading;
  OWNS_TRY(more && isfinite(*left) ? accelerate(t, residual, goal, left) : OWNS_OK);
  return *left < 1 ? OWNS_OK
                   : OWNS_FAIL(s->march->context, OWNS_NUMERICAL, "%s", owns_unconverged_reason);
}

/* The steps that lie within the mean flow's data. */
static int steps_in_data(const owns_march *march, const owns_schedule *schedule) {
  int steps = 0;
  while (steps < schedule->count &&
         schedule->step[steps].at[OWNS_MIDDLE] < march->system->flow->data_max) {
    steps++;
  }
  return steps;
}

/* Each output has its share of what the iteration left, by how much it last changed. */
static owns_status sum_up(two_way *t, owns_walk *walk) {
  const owns_march *march = walk->march;
  const owns_schedule *schedule = t->projection.schedule;
  const size_t observers = march->asked->observer_count;
  const owns_complex *inlet = march->inlet ? t->drive.inlet : NULL;
  owns_complex *heard, *cut;
  OWNS_NEW(march->context, heard, observers);
  OWNS_NEW(march->context, cut, observers);
  OWNS_TRY(owns_project(&t->projection, t->field, schedule->count, inlet, heard));
  walk->heard = heard;
  const int within = steps_in_data(march, schedule);
  if (march->reported && within < schedule->count) {
    OWNS_TRY(within > 0 ? owns_project(&t->projection, t->field, within, inlet, cut) : OWNS_OK);
    walk->cut = cut;
  }
  for (size_t k = 0; k <= march->asked->probe_count + observers; k++) {
    t->gauge.change[k] *= t->gauge.worst > 0 ? walk->found.unconverged / t->gauge.worst : 0;
  }
  walk->unsettled = t->gauge.change;
  return OWNS_OK;
}

static owns_status advance(owns_walk *walk) {
  const size_t stride = 2 * walk->march->system->size;
  owns_walk_pass_step(walk);
  walk->q += stride;
  return OWNS_OK;
}

owns_status owns_start_two_way(owns_walk *walk) {
  const owns_march *march = walk->march;
  two_way t;
  owns_walk first;
  OWNS_TRY(go_first(march, &t, &first));
  OWNS_TRY(owns_shuttle_create(march, &first.schedule, &t.shuttle));
  OWNS_TRY(owns_projection_create(march, &first.schedule, &t.projection));
  OWNS_TRY(owns_gauge_create(march, &t.projection, &t.gauge));
  walk->found = first.found;
  OWNS_TRY(OWNS_SCOPED(march->context, iterate(&t, &walk->found.unconverged)));
  OWNS_TRY(sum_up(&t, walk));
  walk->found.passes = t.passes;
  walk->found.leak = owns_route_leak(&march->route);
  walk->schedule = first.schedule;
  walk->advance = advance;
  walk->q = t.field;
  walk->long_steps = true;
  return OWNS_OK;
}
