#include "output/dense.h"

enum { HELD = OWNS_HELD_STATIONS, LAG = OWNS_BLEND_STATIONS - 2 };

static void interpolate(const owns_dense *dense, const owns_walk *walk, int n, double x) {
  const size_t size = walk->march->system->size;
  const owns_between taps = owns_between_at(walk->march, walk->schedule.step, walk->taken, n, x);
  owns_zero(size, dense->q);
  for (int k = 0; k < taps.count; k++) {
    owns_add(size, taps.weight[k], dense->state[(taps.first + k) % HELD], dense->q);
  }
}

static owns_status show_step(const owns_dense *dense, const owns_walk *walk, int n) {
  const owns_step *step = &walk->schedule.step[n];
  const int parts = owns_step_parts(walk->march, step);
  owns_walk between = *walk;
  for (int left = parts - 1; left >= 0; left--) {
    between.x = step->x + (parts - left) * step->dx / parts;
    between.phase = step->phase - left * step->leg->carrier * step->dx / parts;
    between.q = left > 0 ? dense->q : dense->state[(n + 1) % HELD];
    between.drawn = left > 0;
    between.bound = left > 0 ? NULL : walk->bound;
    if (left > 0) {
      interpolate(dense, walk, n, between.x);
    }
    OWNS_TRY(owns_record(dense->recorder, &between));
  }
  return OWNS_OK;
}

owns_status owns_dense_record(owns_dense *dense, const owns_walk *walk) {
  if (dense->passes) {
    return owns_record(dense->recorder, walk);
  }
  const size_t size = walk->march->system->size;
  owns_copy(size, walk->q, dense->state[walk->taken % HELD]);
  for (; dense->shown < walk->taken - (walk->arrived ? 0 : LAG); dense->shown++) {
    OWNS_TRY(walk->schedule.step[dense->shown].beyond ? OWNS_OK
                                                      : show_step(dense, walk, dense->shown));
  }
  return OWNS_OK;
}

owns_status owns_dense_start(owns_recorder *recorder, const owns_walk *walk, owns_dense *dense) {
  const owns_march *march = walk->march;
  *dense = (owns_dense){.recorder = recorder, .passes = !walk->long_steps};
  if (!dense->passes) {
    for (int k = 0; k < HELD; k++) {
      OWNS_NEW(march->context, dense->state[k], march->system->size);
    }
    OWNS_NEW(march->context, dense->q, march->system->size);
    OWNS_TRY(owns_dense_record(dense, walk));
  }
  return owns_record(recorder, walk);
}
