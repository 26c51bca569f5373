/* The lane solver: picks a kernel, deals it the shifts, and pivots for those that it fails. */
#include "linear/lanes/lanes.h"

#include "core/team.h"
#include "core/vector.h"
#include "linear/backend.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum {
  MOST_SEATS = 4, /* threads on one batch: a march's has no more groups */
  MOST_GROUPS = OWNS_MAX_ORDER / 2,
  SPARE_MEMORY = 16 /* more cores may take one part in this many of the memory limit */
};

typedef struct {
  const owns_lane_kernel *in_double, *in_single;
} instruction_set;

typedef struct {
  instruction_set wide;
  instruction_set narrow; /* no wider, and quicker for the few shifts that fill it */
  int seats;
  void *workspace[MOST_SEATS];
  owns_lane_room room;
} lanes_state;

static instruction_set kernels_of(owns_kernel kernel) {
#ifdef __x86_64__
  if (kernel == OWNS_KERNEL_AVX512) {
    return (instruction_set){&owns_lanes_avx512, &owns_lanes_avx512_single};
  }
  if (kernel == OWNS_KERNEL_AVX2) {
    return (instruction_set){&owns_lanes_avx2, &owns_lanes_avx2_single};
  }
#endif
  (void)kernel;
  return (instruction_set){&owns_lanes_portable, &owns_lanes_portable_single};
}

/* A batch, dealt into groups in a way that does not depend on the number of threads. */
typedef struct {
  const lanes_state *state;
  const owns_pencil *pencil;
  const owns_batch *batch;
  bool single;
  owns_lane_data data;
  int groups, first[MOST_GROUPS + 1];
  const owns_lane_kernel *kernel[MOST_GROUPS];
  owns_complex
      *apart; /* [groups - 1][outputs][size], or NULL: the sums of all groups but the first */
  bool failed[OWNS_MAX_ORDER];
} deal;

static void form_groups(deal *d) {
  const lanes_state *state = d->state;
  const owns_lane_kernel *wide = d->single ? state->wide.in_single : state->wide.in_double;
  const owns_lane_kernel *narrow = d->single ? state->narrow.in_single : state->narrow.in_double;
  for (int left = d->batch->shifts; left > 0; d->groups++) {
    const owns_lane_kernel *kernel = left <= narrow->width ? narrow : wide;
    left -= left < kernel->width ? left : kernel->width;
    d->kernel[d->groups] = kernel;
    d->first[d->groups + 1] = d->batch->shifts - left;
  }
}

static owns_complex *sum_of(const deal *d, int group, int output) {
  if (group == 0 || !d->apart) {
    return d->batch->output[output];
  }
  return d->apart + (size_t)((group - 1) * d->batch->outputs + output) * (size_t)d->pencil->size;
}

/* A solution that dies away in a sponge reaches the subnormal floats, which some processors take a
 * hundred times as long over. Returns the state to go back to. */
static unsigned flush_subnormals(bool flush) {
#ifdef __x86_64__
  const unsigned control = _mm_getcsr();
  _mm_setcsr(flush ? control | _MM_FLUSH_ZERO_ON : control);
  return control;
#else
  return flush;
#endif
}

static void restore_subnormals(unsigned control) {
#ifdef __x86_64__
  _mm_setcsr(control);
#else
  (void)control;
#endif
}

static void solve_group(void *user, int group, int seat) {
  deal *d = user;
  owns_complex *output[OWNS_MAX_ORDER];
  for (int m = 0; m < d->batch->outputs; m++) {
    output[m] = sum_of(d, group, m);
    if (group > 0 && d->apart) {
      owns_zero((size_t)d->pencil->size, output[m]);
    }
  }
  const int first = d->first[group];
  const unsigned control = flush_subnormals(d->single);
  d->kernel[group]->solve(&(owns_lane_group){d->pencil, d->batch, &d->data, first,
                                             d->first[group + 1] - first, output,
                                             d->state->workspace[seat]},
                          d->failed + first);
  restore_subnormals(control);
}

/* Adds what one thread would have added, in the same order and rounded alike. */
static void add_sums(const deal *d) {
  const unsigned control = flush_subnormals(d->single);
  for (int group = 1; group < d->groups; group++) {
    for (int m = 0; m < d->batch->outputs; m++) {
      owns_add((size_t)d->pencil->size, 1, sum_of(d, group, m), d->batch->output[m]);
    }
  }
  restore_subnormals(control);
}

/* Runs a kernel on every shift, and marks those that fail its check. */
static owns_status solve_in(bool single, const owns_linear *linear, const owns_batch *batch,
                            deal *d) {
  lanes_state *state = linear->state;
  const owns_pencil *pencil = linear->pencil;
  *d = (deal){.state = state, .pencil = pencil, .batch = batch, .single = single};
  form_groups(d);
  if (state->seats > 1 && d->groups > 1 && batch->output_weight) {
    const size_t vectors = (size_t)(d->groups - 1) * (size_t)batch->outputs;
    d->apart =
        owns_allocate_scratch(linear->context, vectors * (size_t)pencil->size * sizeof *d->apart);
    if (!d->apart) {
      return OWNS_NO_MEMORY;
    }
  }
  const unsigned control = flush_subnormals(single);
  OWNS_CHOOSE(pencil->kernel, owns_lanes_convert)(pencil, batch, single, &state->room, &d->data);
  restore_subnormals(control);
  owns_team_share(linear->context, d->groups, state->seats, solve_group, d);
  if (d->apart) {
    add_sums(d);
  }
  return OWNS_OK;
}

static owns_status solve_in_scope(owns_linear *linear, const owns_batch *batch) {
  const lanes_state *state = linear->state;
  if (batch->shifts == 1 && !batch->adjoint &&
      OWNS_CHOOSE(linear->pencil->kernel, owns_lone_solve)(linear->pencil, batch,
                                                           state->workspace[0])) {
    return OWNS_OK;
  }
  deal d;
  if (batch->single) {
    OWNS_TRY(solve_in(true, linear, batch, &d));
    if (!memchr(d.failed, true, sizeof d.failed)) {
      linear->context->cost.single_solves += batch->shifts;
      return OWNS_OK;
    }
    owns_batch_clear(batch, linear->pencil->size);
  }
  OWNS_TRY(solve_in(false, linear, batch, &d));
  owns_band *band = NULL;
  for (int j = 0; j < batch->shifts; j++) {
    if (d.failed[j]) {
      if (!band) {
        OWNS_TRY(owns_band_create(linear->context, linear->pencil, &band));
      }
      linear->context->cost.pivoted_solves++;
      OWNS_TRY(owns_band_solve_shift(band, batch, j));
    }
  }
  return OWNS_OK;
}

static owns_status solve(owns_linear *linear, const owns_batch *batch) {
  return OWNS_SCOPED(linear->context, solve_in_scope(linear, batch));
}

owns_status owns_linear_init_lanes(owns_linear *linear) {
  owns_context *context = linear->context;
  const owns_pencil *pencil = linear->pencil;
  if (!owns_kernel_available(linear->kernel)) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "this processor cannot run the kernel that was asked for");
  }
  const owns_kernel kernel = owns_kernel_for(linear->kernel);
  lanes_state *state = NULL;
  OWNS_NEW(context, state, 1);
  state->wide = kernels_of(kernel);
  state->narrow = kernels_of(linear->kernel == OWNS_KERNEL_AUTO && kernel == OWNS_KERNEL_AVX512
                                 ? OWNS_KERNEL_AVX2
                                 : kernel);
  const size_t lanes = state->wide.in_double->workspace_bytes(pencil); /* the same in single */
  const size_t lone = (size_t)pencil->points * OWNS_LONE_BYTES, bytes = lanes > lone ? lanes : lone;
  do {
    state->workspace[state->seats] = owns_allocate_scratch(context, bytes);
    if (!state->workspace[state->seats++]) {
      return OWNS_NO_MEMORY;
    }
  } while (state->seats < MOST_SEATS && state->seats < owns_team_size(context) &&
           (size_t)state->seats * bytes < context->monitor.memory_limit / SPARE_MEMORY);
  state->room.tiles =
      owns_allocate_scratch(context, (size_t)owns_tile_count(pencil->points) * sizeof(owns_tile));
  state->room.inputs = owns_allocate_scratch(context, (size_t)pencil->size * OWNS_MAX_INPUTS *
                                                          sizeof(float complex));
  if (!state->room.tiles || !state->room.inputs) {
    return OWNS_NO_MEMORY;
  }
  linear->name = state->wide.in_double->name;
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
