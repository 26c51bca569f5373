/* Whole jobs: ours against PSE and against the paper's algorithm, and how time scales. */
#include "bench.h"

#include <stdio.h>

enum { PAPER_POINTS = 200 };

typedef void baseline_maker(const bench_case *paper, owns_problem *problem);

static void make_pse(const bench_case *paper, owns_problem *problem) {
  problem->method = OWNS_METHOD_PSE;
  problem->x.steps = paper->pse_steps;
  problem->numerics.linear_solver = OWNS_LINEAR_BAND;
}

static void make_papers(const bench_case *paper, owns_problem *problem) {
  problem->method = OWNS_METHOD_R;
  problem->x.steps = paper->steps;
  problem->numerics.integrator = paper->integrator;
  problem->numerics.linear_solver = OWNS_LINEAR_UMFPACK;
  problem->numerics.recursion.order = 20;
  problem->numerics.recursion.sequential = true;
}

static void print_baseline(const bench_job *baseline, const bench_job *ours) {
  const double ratio = baseline->seconds / ours->seconds;
  printf(" %.1f | %.*f |", 1e3 * baseline->seconds, bench_decimals(ratio), ratio);
}

/* The baseline has no error estimate. It runs on our grid in y, which is its own default unless we
 * refined it, and on the paper's. Returns our speed over the first. */
static double compare_with(const bench_case *paper, baseline_maker *make, double budget) {
  enum { OURS, UNESTIMATED, OUR_GRID, PAPER_GRID, JOBS };
  bench_job jobs[JOBS] = {0};
  for (int k = 0; k < JOBS; k++) {
    paper->describe(&jobs[k].problem);
    jobs[k].problem.numerics.estimate_error = k == OURS;
  }
  bench_solve(&jobs[OURS]);
  bench_solve(&jobs[UNESTIMATED]);
  const int points = jobs[OURS].result->points;
  make(paper, &jobs[OUR_GRID].problem);
  jobs[OUR_GRID].problem.y.points = points == jobs[UNESTIMATED].result->points ? 0 : points;
  make(paper, &jobs[PAPER_GRID].problem);
  jobs[PAPER_GRID].problem.y.points = PAPER_POINTS;
  jobs[PAPER_GRID].problem.y.max = paper->y_max;
  bench_compare_jobs(jobs, JOBS, budget);

  const owns_result *ours = jobs[OURS].result;
  const owns_cost *theirs = &jobs[OUR_GRID].result->cost;
  printf("| %s | %d x %d | %d | %ld | %.1f | %.1f (%.1f) | %d, %ld |", paper->name,
         ours->cost.steps, ours->points, ours->cost.marches, ours->cost.linear_solves,
         bench_megabytes(&jobs[OURS]), 1e3 * jobs[OURS].seconds, 1e3 * jobs[UNESTIMATED].seconds,
         theirs->steps, theirs->linear_solves);
  print_baseline(&jobs[OUR_GRID], &jobs[OURS]);
  print_baseline(&jobs[PAPER_GRID], &jobs[OURS]);
  puts("");
  bench_release_jobs(jobs, JOBS);
  return jobs[OUR_GRID].seconds / jobs[OURS].seconds;
}

static void compare_cases(const char *baseline, const char *in_full, baseline_maker *make,
                          double budget) {
  printf("| job | steps x points | marches | solves | MB | ms (with no estimate) | %s: steps, "
         "solves | ms on our grid | speed-up | ms on the paper's | speed-up |\n",
         baseline);
  puts("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const bench_case *paper = bench_cases; paper < bench_cases + BENCH_CASES; paper++) {
    const double ratio = compare_with(paper, make, budget);
    bench_summarise("%s: speed over %s | %.*f", paper->name, in_full, bench_decimals(ratio), ratio);
  }
  puts("");
}

void bench_jobs(double budget) { compare_cases("PSE", "PSE on LAPACK band", make_pse, budget); }

void bench_paper(double budget) {
  compare_cases("the paper", "the paper's algorithm", make_papers, budget);
}

/* The order of the filter is left to the solver, which may raise it with the steps. */
void bench_scaling(double budget) {
  enum { BASE, POINTS, STEPS, SIZES, COUNT = 100, FACTOR = 10 };
  printf("| job | ms at %d points and steps | %d times the points | %d times the steps | MB |\n",
         COUNT, FACTOR, FACTOR);
  puts("| --- | --- | --- | --- | --- |");
  for (const bench_case *paper = bench_cases; paper < bench_cases + BENCH_CASES; paper++) {
    bench_job jobs[SIZES] = {0};
    for (int k = 0; k < SIZES; k++) {
      owns_problem *problem = &jobs[k].problem;
      paper->describe(problem);
      problem->numerics.estimate_error = false;
      problem->y.points = k == POINTS ? FACTOR * COUNT : COUNT;
      problem->x.steps = k == STEPS ? FACTOR * COUNT : COUNT;
    }
    bench_compare_jobs(jobs, SIZES, budget);
    const double base = jobs[BASE].seconds;
    printf("| %s | %.1f | x %.1f | x %.1f | %.1f, %.1f, %.1f |\n", paper->name, 1e3 * base,
           jobs[POINTS].seconds / base, jobs[STEPS].seconds / base, bench_megabytes(&jobs[BASE]),
           bench_megabytes(&jobs[POINTS]), bench_megabytes(&jobs[STEPS]));
    bench_release_jobs(jobs, SIZES);
  }
  puts("");
}
