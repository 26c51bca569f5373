/* Newton's method for one eigenpair: x = T(alpha)^-1 T'(alpha) q, alpha <- alpha - q'q / q'x. */
#include "modes/modes.h"

enum { MAX_ITERATIONS = 12, WARM_UP = 2 };

/* Over |alpha|: a longer first step gives up, and a shorter last one has converged. */
typedef struct {
  double first, last;
} step_limits;

/* Convergence is quadratic, so these last steps leave twelve digits, and five or six. */
static const step_limits exactly = {INFINITY, 1e-6}, roughly = {0.7, 1e-3};
/* Over |alpha|: each solve stands this far off the estimate, which may be exact. */
static const double hair = 1e-11;
/* Any rate of a chirp that is no simple share of a circle has some of every mode in it. */
static const double irregular = 0.7;

/* Scales q to unit length, turned by `turn`; returns its length before. */
static double normalise(size_t size, const owns_complex *from, owns_complex turn, owns_complex *q) {
  const double sum = creal(owns_dot(size, from, from));
  owns_scale(size, sum > 0 ? turn / (cabs(turn) * sqrt(sum)) : 0, from, q);
  return sqrt(sum);
}

static owns_status iterate(owns_system *system, step_limits limits, owns_complex *alpha,
                           owns_complex *q) {
  owns_context *context = system->context;
  const size_t size = system->size;
  owns_complex *slope, *x;
  OWNS_NEW(context, slope, size);
  OWNS_NEW(context, x, size);

  /* With no estimate of q, inverse iteration supplies one before alpha is moved. */
  const int warm_up = normalise(size, q, 1, q) > 0 ? 0 : WARM_UP;
  for (int k = 0; k < (int)size && warm_up > 0; k++) {
    q[k] = cexp(I * (irregular * k * k));
  }
  const double scale = cabs(*alpha);
  for (int iteration = -warm_up; iteration < MAX_ITERATIONS; iteration++) {
    owns_pencil_apply(system->pencil, (owns_blend){0, -I, 2 * *alpha}, q, slope);
    const owns_complex shift = *alpha + hair * scale;
    OWNS_TRY(owns_linear_solve_one(system->linear, shift, slope, x));
    const owns_complex overlap = owns_dot(size, q, x);
    if (!isnormal(cabs(overlap)) || (iteration == 0 && cabs(overlap) * limits.first * scale < 1)) {
      break;
    }
    normalise(size, x, conj(overlap), q);
    if (iteration >= 0) {
      *alpha = shift - 1 / overlap;
      if (cabs(1 / overlap) <= limits.last * fmax(scale, cabs(*alpha))) {
        return OWNS_OK;
      }
    }
  }
  return OWNS_FAIL(context, OWNS_NUMERICAL, "the mode near alpha = %.6g%+.6gi did not converge",
                   creal(*alpha), cimag(*alpha));
}

owns_status owns_mode_refine(owns_system *system, owns_complex *alpha, owns_complex *q) {
  return OWNS_SCOPED(system->context, iterate(system, exactly, alpha, q));
}

owns_status owns_mode_approach(owns_system *system, owns_complex *alpha, owns_complex *q) {
  return OWNS_SCOPED(system->context, iterate(system, roughly, alpha, q));
}
