#include "march/shuttle.h"

#include "march/gauge.h"
#include "march/sorting.h"

/* Over the tolerance: the residual that ringing sound may be left with. */
static const double ringing_residual = 3e-4;

const char owns_unconverged_reason[] =
    "the marches down and back do not settle. The flow may be absolutely unstable, and ring by "
    "itself, or it may trap waves that neither march can follow: check it with the global method";

/* A step keeps the filter of the one before it for as long as that will do. */
static owns_status sort(const owns_march *march, owns_step *step, bool first) {
  if (!first && step->leg == step[-1].leg && step->spectrum == step[-1].spectrum) {
    step->filter = step[-1].filter;
  }
  return owns_step_is_sorted(step) ? OWNS_OK : owns_step_filter(march, step, 0, march->filter_goal);
}

/* What it changes is mostly local, so it guesses nothing. */
static owns_status lay_way_back(owns_shuttle *s) {
  owns_context *context = s->march->context;
  owns_leg *leg = NULL;
  OWNS_NEW(context, s->step[OWNS_BACK], s->steps);
  for (int n = 0; n < s->steps; n++) {
    const owns_step *down = &s->step[OWNS_DOWN][s->steps - 1 - n];
    if (n == 0 || down->leg != down[1].leg) {
      OWNS_NEW(context, leg, 1);
      *leg = (owns_leg){.dx = -down->dx,
                        .higher = down->leg->higher,
                        .carrier = down->leg->back.carrier,
                        .spread = down->leg->back.spread};
    }
    owns_step *back = &s->step[OWNS_BACK][n];
    *back = *down;
    back->leg = leg;
    back->x = down->x + down->dx;
    back->dx = -down->dx;
    back->at[OWNS_START] = down->at[OWNS_END];
    back->at[OWNS_END] = down->at[OWNS_START];
    back->filter = NULL;
    back->turn = owns_usual_turn(s->march, n);
    back->gain = 0;
    OWNS_TRY(sort(s->march, back, n == 0));
    OWNS_TRY(owns_progress(context, 0));
  }
  return OWNS_OK;
}

/* Behind a supersonic core there is little of such sound, and it hardly settles at all. */
static bool rings(const owns_schedule *schedule) {
  bool returns = false, supersonic = false;
  for (const owns_step *step = schedule->step; step < schedule->step + schedule->count; step++) {
    returns |= step->duct && step->duct->returns;
    supersonic |= step->duct && step->duct->supersonic;
  }
  return returns && !supersonic;
}

/* Little of it gets out to a far observer. */
static bool is_watched_within(const owns_march *march) {
  const owns_problem *asked = march->asked;
  bool watched = owns_asks_amplitude(asked) || asked->probe_count > 0;
  for (size_t k = 0; k < asked->observer_count; k++) {
    watched = watched || !owns_is_far(march->far.spreading, k);
  }
  return watched;
}

owns_status owns_shuttle_create(const owns_march *march, const owns_schedule *schedule,
                                owns_shuttle *s) {
  owns_context *context = march->context;
  const size_t stride = 2 * march->system->size;
  *s = (owns_shuttle){.march = march,
                      .steps = schedule->count,
                      .step = {schedule->step},
                      .stride = stride,
                      .length = stride * ((size_t)schedule->count + 1)};
  for (owns_step *step = schedule->step; step < schedule->step + s->steps; step++) {
    /* Extrapolating a change would amplify its short waves at every pass. */
    step->ahead = march->two_way || step == schedule->step ? 0 : step->dx / step[-1].dx;
    if (!step->filter) {
      step->turn = owns_usual_turn(march, step->n);
      OWNS_TRY(owns_step_find_duct(march, step));
      OWNS_TRY(sort(march, step, step == schedule->step));
      OWNS_TRY(owns_progress(context, 0));
    }
  }
  s->most_residual = rings(schedule) && is_watched_within(march)
                         ? ringing_residual * march->numerics.tolerance
                         : INFINITY;
  OWNS_TRY(march->two_way ? lay_way_back(s) : OWNS_OK);
  for (owns_way way = OWNS_DOWN; way < OWNS_WAYS && s->step[way]; way++) {
    OWNS_NEW(context, s->rule[way], s->steps);
    for (int n = 0; n < s->steps; n++) {
      s->rule[way][n] = s->rule[way][n < 2 ? 0 : n - 2];
      OWNS_TRY(owns_rule_make(context, &s->step[way][n], &s->rule[way][n]));
      OWNS_TRY(owns_progress(context, 0));
    }
  }
  return owns_marcher_create(march, !march->two_way, &s->marcher);
}

/* The state at the start of a way's step n. */
static owns_complex *state_at(const owns_shuttle *s, owns_way way, int n, owns_complex *field) {
  return field + s->stride * (size_t)(way == OWNS_DOWN ? n : s->steps - n);
}

static size_t node_at(const owns_shuttle *s, owns_way way, int n, owns_node node) {
  const int place = OWNS_NODES * n + (int)node;
  return s->march->system->size *
         (size_t)(way == OWNS_DOWN ? place : OWNS_NODES * s->steps - 1 - place);
}

/* Nothing comes back through the outlet. */
static bool has_stale(const owns_shuttle *s, owns_way way, int n) {
  return s->march->two_way && (way == OWNS_BACK || n < s->steps - 1);
}

owns_status owns_shuttle_pass(owns_shuttle *s, owns_way way, owns_drive drive,
                              owns_complex *field) {
  owns_marcher *m = &s->marcher;
  if (way == OWNS_DOWN && s->march->two_way) {
    OWNS_TRY(owns_marcher_admit(m, s->step[way], s->rule[way], drive.inlet, field));
  }
  owns_marcher_start(m, state_at(s, way, 0, field));
  for (int n = 0; n < s->steps; n++) {
    const owns_step *step = &s->step[way][n];
    owns_complex *state = state_at(s, way, n + 1, field);
    owns_marcher_prepare(m, step, s->march->two_way ? state : NULL, drive.source);
    m->stale = has_stale(s, way, n) ? state : NULL;
    for (owns_node node = OWNS_START; node < OWNS_NODES && drive.nodes && !step->beyond; node++) {
      owns_add(m->system->size, 1, drive.nodes + node_at(s, way, n, node), m->term[node]);
      m->driven = true;
    }
    OWNS_TRY(owns_marcher_try(m, step, &s->rule[way][n]));
    owns_marcher_accept(m, step);
    owns_copy(s->stride, m->now, state);
    OWNS_TRY(owns_progress(s->march->context, s->progress));
  }
  s->march->context->cost.marches++;
  return OWNS_OK;
}

owns_status owns_shuttle_pass_back(owns_shuttle *s, owns_way way, owns_complex *field,
                                   owns_complex *nodes) {
  owns_marcher *m = &s->marcher;
  owns_marcher_start(m, NULL);
  for (int n = s->steps - 1; n >= 0; n--) {
    const owns_step *step = &s->step[way][n];
    owns_complex *state = state_at(s, way, n + 1, field);
    const bool stale = has_stale(s, way, n);
    owns_add(s->stride, 1, state, m->now);
    OWNS_TRY(owns_marcher_step_back(m, step, &s->rule[way][n], stale ? state : NULL));
    if (!stale) {
      owns_scale(s->stride, s->march->two_way, m->guess, state);
    }
    for (owns_node node = OWNS_START; node < OWNS_NODES && nodes && !step->beyond; node++) {
      owns_add(m->system->size, 1, m->term[node], nodes + node_at(s, way, n, node));
    }
    OWNS_TRY(owns_progress(s->march->context, s->progress));
  }
  owns_add(s->stride, 1, m->now, state_at(s, way, 0, field));
  owns_add(s->stride, m->one_way, m->change, state_at(s, way, 0, field));
  s->march->context->cost.marches++;
  return way == OWNS_DOWN && s->march->two_way
             ? owns_marcher_admit_back(m, s->step[way], s->rule[way], field)
             : OWNS_OK;
}
