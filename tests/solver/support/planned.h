/* A problem taken as far as its plan, for tests of the solver's insides. */
#ifndef OWNS_TESTS_PLANNED_H
#define OWNS_TESTS_PLANNED_H

#include "support/problems.h"

#include "analyses/analyses.h"

/* Its parts point at each other, so it must not be copied. */
typedef struct {
  owns_context context;
  owns_problem problem;
  owns_scales scales;
  owns_plan plan;
} planned;

void plan_or_fail(const owns_problem *problem, planned *made);

/* The march of the plan's first pass; with `points` above 0, on so many. */
void first_march(planned *made, int points, owns_march *march);

void release_plan(planned *made);

owns_complex *random_vector(owns_context *context, size_t length, uint64_t seed);

owns_complex inner_product(size_t length, const owns_complex *a, const owns_complex *b);

#endif
