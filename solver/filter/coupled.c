/* A coupled recursion errs by the ratio of F on a kept mode to F on a removed one. That is the
 * square of a filter's error and does not compound, so fewer pairs will do, and each is dear. But
 * no c can shift the balance: |F| itself must be below 1 on one side and above 1 on the other.
 *
 * So pairs are added where F is worst, and then each parameter in turn moves to the sample that
 * most lowers the sum of (w |F|)^4 over kept samples and (w / |F|)^4 over removed ones. The
 * weight w falls away from the waves of interest, and rises where a two-way step amplifies.
 */
#include "filter/filter.h"

enum { LEAST_ORDER = 4, MOST_ORDER = 32, SWEEPS = 2, CANDIDATES = 48 };

/* A removed mode's weight for each unit of the step's gain on it, and the most gain that counts. */
static const double holding = 1. / 50, most_gain = 30;
/* Over the width: the least distance, so that a factor can be divided out again. */
static const double least_distance = 1e-6;

typedef struct {
  int count;
  const owns_complex *alpha;
  double *error; /* (w |F|)^2, or (w / |F|)^2 */
} side;

/* A parameter of one side is a zero of that side's error, and a pole of the other's. */
typedef struct {
  side sides[2];
  owns_complex *parameters[2];
  const owns_complex *pole; /* of the step, where the first of `minus` stays; or NULL */
  double floor;             /* of squared distances */
} fit;

static void include(const fit *f, int own, owns_complex parameter, bool undo) {
  for (int s = 0; s < 2; s++) {
    const side *samples = &f->sides[s];
    for (int k = 0; k < samples->count; k++) {
      const double distance = owns_abs2(samples->alpha[k] - parameter) + f->floor;
      samples->error[k] *= (s == own) != undo ? distance : 1 / distance;
    }
  }
}

static double cost_with(const fit *f, int own, owns_complex parameter) {
  double cost = 0;
  for (int s = 0; s < 2; s++) {
    const side *samples = &f->sides[s];
    for (int k = 0; k < samples->count; k++) {
      const double distance = owns_abs2(samples->alpha[k] - parameter) + f->floor;
      const double error = s == own ? samples->error[k] * distance : samples->error[k] / distance;
      cost += error * error;
    }
  }
  return cost;
}

static int worst_of(const side *samples) {
  int worst = 0;
  for (int k = 0; k < samples->count; k++) {
    worst = samples->error[k] > samples->error[worst] ? k : worst;
  }
  return worst;
}

/* Each call looks at a different share of the samples. */
static void improve(const fit *f, int own, int j, int turn) {
  const side *samples = &f->sides[own];
  owns_complex *parameter = &f->parameters[own][j];
  const int stride = samples->count / CANDIDATES + 1;
  include(f, own, *parameter, true);
  double least = cost_with(f, own, *parameter);
  for (int k = turn % stride; k < samples->count; k += stride) {
    const double cost = cost_with(f, own, samples->alpha[k]);
    if (cost < least) {
      least = cost;
      *parameter = samples->alpha[k];
    }
  }
  include(f, own, *parameter, false);
}

/* Returns the error with the new pair. */
static double add_pair(const fit *f, int j) {
  for (int s = 0; s < 2; s++) {
    f->parameters[s][j] = f->sides[s].alpha[worst_of(&f->sides[s])];
  }
  if (j == 0 && f->pole) {
    f->parameters[1][0] = *f->pole;
  }
  include(f, 0, f->parameters[0][j], false);
  include(f, 1, f->parameters[1][j], false);
  for (int turn = 0; turn < SWEEPS * (j + 1); turn++) {
    improve(f, 0, j - turn % (j + 1), turn + j);
    if (j - turn % (j + 1) > 0 || !f->pole) {
      improve(f, 1, j - turn % (j + 1), turn + j);
    }
  }
  return sqrt(f->sides[0].error[worst_of(&f->sides[0])] *
              f->sides[1].error[worst_of(&f->sides[1])]);
}

static owns_status choose(owns_context *context, const owns_filter_request *request, double centre,
                          double width, int given, owns_recursion *recursion) {
  const owns_spectrum *spectrum = request->spectrum;
  fit f = {.sides = {{spectrum->kept_count, spectrum->kept, NULL},
                     {spectrum->removed_count, spectrum->removed, NULL}},
           .parameters = {recursion->plus, recursion->minus},
           .pole = request->pole_count > 0 ? request->poles : NULL,
           .floor = pow(least_distance * width, 2)};
  for (int s = 0; s < 2; s++) {
    side *samples = &f.sides[s];
    OWNS_NEW(context, samples->error, samples->count);
    for (int k = 0; k < samples->count; k++) {
      const double share = s == 0 ? spectrum->share[k] : 1;
      const owns_complex alpha = samples->alpha[k];
      const bool stepped = s == 1 && request->pole_count > 0;
      const double gain =
          stepped ? fmin(cabs(request->gain(request->integrator, alpha)), most_gain) : 0;
      const double weight = fmax(share / hypot(1, cabs(alpha - centre) / width), holding * gain);
      samples->error[k] = weight * weight;
    }
  }
  const int least = given > 0 ? given : LEAST_ORDER, most = given > 0 ? given : MOST_ORDER;
  /* The error is relative to the strongest wave, and the sound beside it is faint. */
  const double goal = request->goal / 4;
  double error = INFINITY;
  for (recursion->order = 0;
       recursion->order < least || (recursion->order < most && error > goal);) {
    OWNS_TRY(owns_progress(context, 0));
    error = add_pair(&f, recursion->order++);
  }
  return OWNS_OK;
}

owns_status owns_filter_choose_coupled(owns_context *context, const owns_numerics *numerics,
                                       const owns_filter_request *request, double centre,
                                       double width, owns_recursion *recursion) {
  *recursion = (owns_recursion){.order = numerics->recursion.order, .c = 1};
  if (numerics->recursion.plus) {
    const size_t bytes = (size_t)recursion->order * sizeof(owns_complex);
    memcpy(recursion->plus, numerics->recursion.plus, bytes);
    memcpy(recursion->minus, numerics->recursion.minus, bytes);
  } else {
    OWNS_TRY(
        OWNS_SCOPED(context, choose(context, request, centre, width, recursion->order, recursion)));
  }
  return owns_recursion_find_poles(context, recursion);
}
