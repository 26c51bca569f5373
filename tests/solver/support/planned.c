#include "support/planned.h"

void plan_or_fail(const owns_problem *problem, planned *made) {
  owns_context *context = &made->context;
  made->problem = *problem;
  owns_context_init(context, NULL);
  assert_ok(context, owns_problem_measure(context, &made->problem, &made->scales));
  assert_ok(context, owns_plan_create(context, &made->scales, &made->plan));
}

void first_march(planned *made, int points, owns_march *march) {
  owns_pass pass = {.resolution = owns_ladder_foot(&made->plan)};
  pass.resolution.points = points;
  assert_ok(&made->context, owns_pass_prepare(&made->plan, &pass, march));
}

void release_plan(planned *made) { owns_context_release(&made->context); }

owns_complex *random_vector(owns_context *context, size_t length, uint64_t seed) {
  owns_complex *vector = owns_allocate(context, length, sizeof *vector);
  assert_non_null(vector);
  for (size_t n = 0; n < length; n++) {
    const double real = random_between(&seed, -1, 1);
    vector[n] = CMPLX(real, random_between(&seed, -1, 1));
  }
  return vector;
}

owns_complex inner_product(size_t length, const owns_complex *a, const owns_complex *b) {
  owns_complex sum = 0;
  for (size_t n = 0; n < length; n++) {
    sum += conj(a[n]) * b[n];
  }
  return sum;
}
