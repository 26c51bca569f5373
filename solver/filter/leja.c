/* Weighted Leja-Bagby points: each new pair goes where the filter is worst. */
#include "filter/filter.h"

enum {
  ORDER_STRIDE = 8, /* the widest kernel solves this many shifts for the price of one */
  MAX_CHOSEN_ORDER = 48
};

/* A mode's relevance halves this far from the strong waves, over their size, and has a floor. */
static const double relevant_width = 0.4, least_relevance = 0.1;
/* In radians a step from the carrier: how far the step follows a mode, and how far it is from
 * damping one severalfold. */
static const double followed_reach = 3, damped_reach = 12;
/* The weight of a removed mode, which need only be held down, for each unit of the step's gain on
 * it. That gain is taken within these bounds, and below the last the step holds it down unaided. */
static const double holding = 0.12, least_gain = 0.001, most_gain = 10, damping_gain = 0.7;
/* The weight that a forcing gives to every mode. */
static const double forced_weight = 0.3;
/* Removed modes are less surely sampled, and so are sampled further out and held harder. */
static const double unsure = 1.5;
/* Over the goal: the least weight where the filter is iterated. It then meets every mode again and
 * again, undamped by the step, so none may lie near a pole: this keeps |c F| a factor of 3 from 1.
 */
static const double sorted = 3;
/* Of the goal: an error that leaves nothing to gain. */
static const double exhausted = 1. / 300;
/* Bounds on rounding: c, the least distance in radians a step, and what stands for infinity. */
static const double most_c = 1e8, least_distance = 1e-12, remote = 1e3;
/* Errors within this share of each other are equal, so that rounding does not choose the filter. */
static const double tie = 1e-12;
/* The far pair lies this far beyond every sample, and this far askew so that it cannot cancel. */
static const double far_beyond = 10, far_skew = 0.05;

/* One side's samples, with (weight |F|)^2 for the kept side and (weight / |F|)^2 for the other. */
typedef struct {
  int count, worst;
  double *re, *im, *error;
} side;

/* How much a mode's error counts against that of the waves which carry the answer. */
static double relevance(const owns_filter_request *request, owns_complex alpha) {
  const double low = request->spectrum->strong_low, high = request->spectrum->strong_high;
  const double aside = fmax(fmax(low - creal(alpha), creal(alpha) - high), 0);
  const double damped = fmax(copysign(1, request->dx) * cimag(alpha), 0);
  const double width = relevant_width * fmax(fabs(low), fabs(high));
  const double distance = aside * aside + damped * damped;
  return fmax(distance > 0 ? 1 / (1 + distance / (width * width)) : 1, least_relevance);
}

/* A kept mode's error compounds over as many steps as it lives for, and a removed mode need only be
 * held down. When the filter turns nothing compounds, and no mode that the step damps can grow:
 * those too far from the strong waves for the step to follow hardly count. A forcing excites every
 * mode alike. */
static double weight_of(const owns_filter_request *request, owns_complex alpha, bool kept) {
  const double gain = cabs(request->gain(request->integrator, alpha));
  const double centre = (request->spectrum->strong_low + request->spectrum->strong_high) / 2;
  const double followed = fmin(1, followed_reach / cabs((alpha - centre) * request->dx));
  const double least = request->forced ? forced_weight * followed : 0;
  const double held = holding * fmin(fmax(gain, least_gain), most_gain);
  if (!request->turning) {
    return fmax(least, kept ? fmin(gain, 1) / fmax(1 - gain, 1.0 / request->steps) : held);
  }
  return fmax(least, kept ? 2 * fmin(gain, 1) * followed * relevance(request, alpha)
                          : held * (gain < damping_gain ? followed : 1));
}

static void side_rank(side *samples) {
  double bar = -1;
  for (int k = 0; k < samples->count; k++) {
    if (samples->error[k] > bar) {
      samples->worst = k;
      bar = (1 + tie) * samples->error[k];
    }
  }
}

static void side_add(side *samples, owns_complex alpha, double weight) {
  samples->re[samples->count] = creal(alpha);
  samples->im[samples->count] = cimag(alpha);
  samples->error[samples->count++] = weight * weight;
}

static owns_status side_create(owns_context *context, const owns_filter_request *request, bool kept,
                               side *samples) {
  const owns_spectrum *spectrum = request->spectrum;
  const owns_complex *alpha = kept ? spectrum->kept : spectrum->removed;
  const int count = kept ? spectrum->kept_count : spectrum->removed_count;
  OWNS_NEW(context, samples->re, 3 * (count + 3));
  samples->im = samples->re + count + 3;
  samples->error = samples->im + count + 3;
  /* Within the reach, even a mode that hardly counts must have no pole next to it. */
  const double centre = (spectrum->strong_low + spectrum->strong_high) / 2;
  const double reach = request->turning && !request->forced && !request->iterated
                           ? damped_reach / fabs(request->dx)
                           : INFINITY;
  const double least = request->turning ? (request->iterated ? sorted : unsure) * request->goal : 0;
  samples->count = 0;
  for (int k = 0; k < count; k++) {
    if (cabs(alpha[k] - centre) > (kept ? 1 : unsure) * reach) {
      continue;
    }
    const double weight = fmax(weight_of(request, alpha[k], kept), least);
    const double share = kept ? spectrum->share[k] : 1;
    side_add(samples, alpha[k], fmax(weight * share, request->iterated ? least : 0));
  }
  if (kept && request->wave != 0) {
    side_add(samples, request->wave, weight_of(request, request->wave, kept));
  }
  if (isfinite(reach)) {
    side_add(samples, centre + (kept ? I : -I) * copysign(reach, request->dx), least);
  }
  /* With |c F| near 1 at infinity, poles would stray far out as c turns. */
  if (isfinite(reach) && kept) {
    side_add(samples, I * copysign(remote * reach, request->dx), unsure * least);
  }
  side_rank(samples);
  return OWNS_OK;
}

/* error *= |alpha - zero|^2 / |alpha - pole|^2. Distances have a floor, since a sample may
 * itself be a parameter. */
static void side_scale(side *samples, owns_complex zero, owns_complex pole, double floor) {
  for (int k = 0; k < samples->count; k++) {
    const double re = samples->re[k], im = samples->im[k];
    const double above = owns_abs2(CMPLX(re - creal(zero), im - cimag(zero)));
    const double below = owns_abs2(CMPLX(re - creal(pole), im - cimag(pole)));
    samples->error[k] *= (above + floor) / (below + floor);
  }
  side_rank(samples);
}

static owns_complex worst_sample(const side *samples) {
  return CMPLX(samples->re[samples->worst], samples->im[samples->worst]);
}

static double worst_error(const side *samples) { return sqrt(samples->error[samples->worst]); }

typedef struct {
  side kept, removed;
  double floor;
} samples;

static void multiply(samples *all, owns_complex plus, owns_complex minus) {
  side_scale(&all->kept, plus, minus, all->floor);
  side_scale(&all->removed, minus, plus, all->floor);
}

/* With the best c, both sides share this error. */
static double balanced_error(const samples *all) {
  return sqrt(worst_error(&all->kept) * worst_error(&all->removed));
}

static void grow(samples *all, const owns_filter_request *request, int order,
                 owns_recursion *recursion) {
  for (int j = recursion->order; j < order; j++) {
    /* Once every sample is all but met, more pairs would only repeat the last ones. */
    if (request->turning && j >= request->pole_count &&
        balanced_error(all) < exhausted * request->goal) {
      return;
    }
    recursion->order++;
    recursion->plus[j] = worst_sample(&all->kept);
    recursion->minus[j] = j < request->pole_count ? request->poles[j] : worst_sample(&all->removed);
    multiply(all, recursion->plus[j], recursion->minus[j]);
  }
}

/* A mode that does not travel, such as the vorticity that a force leaves in still air, has an
 * infinite alpha and gets E = 1 / (1 + c). A last pair, far beyond every sample, takes over the
 * work of c so that such modes are halved whatever the other parameters are. */
static void halve_at_infinity(const samples *all, owns_recursion *recursion) {
  double furthest = 0;
  for (int k = 0; k < all->kept.count; k++) {
    furthest = fmax(furthest, hypot(all->kept.re[k], all->kept.im[k]));
  }
  const owns_complex far = far_beyond * furthest * CMPLX(1, -1) / fmin(recursion->c, 1);
  recursion->plus[recursion->order] = far * recursion->c * (1 + far_skew * I);
  recursion->minus[recursion->order++] = far;
  recursion->c = 1;
}

/* Given parameters come after the integrator's poles, each paired with a kept mode. */
static void adopt(samples *all, const owns_filter_request *request, const owns_numerics *numerics,
                  owns_recursion *recursion) {
  for (int j = 0; j < numerics->recursion.order; j++) {
    multiply(all, numerics->recursion.plus[j], numerics->recursion.minus[j]);
  }
  grow(all, request, request->pole_count, recursion);
  const size_t bytes = (size_t)numerics->recursion.order * sizeof(owns_complex);
  memcpy(recursion->plus + recursion->order, numerics->recursion.plus, bytes);
  memcpy(recursion->minus + recursion->order, numerics->recursion.minus, bytes);
  recursion->order += numerics->recursion.order;
}

static owns_status choose(owns_context *context, const owns_numerics *numerics,
                          const owns_filter_request *request, owns_filter *filter) {
  owns_recursion *recursion = &filter->recursion;
  const int given = numerics->recursion.order;
  const bool own = numerics->recursion.plus != NULL, free_c = isnan(numerics->recursion.c);
  if (own ? given + request->pole_count > OWNS_MAX_ORDER
          : given > 0 && given < request->pole_count) {
    return OWNS_FAIL(
        context, OWNS_BAD_INPUT,
        "this integrator takes %d of the filter's pairs, of which there are at most %d; "
        "an order of %d does not fit",
        request->pole_count, OWNS_MAX_ORDER, given);
  }
  samples all = {.floor = pow(least_distance / request->dx, 2)};
  OWNS_TRY(side_create(context, request, true, &all.kept));
  OWNS_TRY(side_create(context, request, false, &all.removed));

  const int spare = request->forced && !owns_recursion_is_given(numerics);
  recursion->order = 0;
  recursion->turn = 0;
  if (own) {
    adopt(&all, request, numerics, recursion);
  }
  for (int order = given > 0 ? given : ORDER_STRIDE; !own; order += ORDER_STRIDE) {
    grow(&all, request, order - spare, recursion);
    const bool last = given > 0 || order == MAX_CHOSEN_ORDER;
    if (last || balanced_error(&all) <= request->goal) {
      break;
    }
  }

  const double kept = worst_error(&all.kept), removed = worst_error(&all.removed);
  const double balance = fmin(fmax(sqrt(removed / kept), 1 / most_c), most_c);
  recursion->c = free_c ? (own ? 1 : balance) : numerics->recursion.c;
  filter->turns = request->turning;
  filter->far_pair = spare;
  filter->error = fmax(kept * recursion->c, removed / recursion->c);
  if (spare) {
    halve_at_infinity(&all, recursion);
  }
  return owns_recursion_find_poles(context, recursion);
}

owns_status owns_filter_choose(owns_context *context, const owns_numerics *numerics,
                               const owns_filter_request *request, owns_filter *filter) {
  return OWNS_SCOPED(context, choose(context, numerics, request, filter));
}
