/* Three resolvent gains, by adjoint marches and by the global method. */
#include "bench.h"

#include <stdio.h>

static void low_speed_plate(owns_problem *problem) {
  owns_problem_init(problem);
  problem->flow.type = OWNS_FLOW_FLAT_PLATE;
  problem->flow.mach = 0.3;
  problem->flow.reynolds = 400;
  problem->wave.omega = 0.04;
  problem->x.start = 400;
  problem->x.end = 1400;
}

static void short_jet(owns_problem *problem) {
  bench_jet(problem);
  problem->inlet.type = OWNS_INLET_ZERO;
  problem->probe_count = 0;
  problem->flow.mach = 0.4;
  problem->x.end = 8;
  problem->resolvent.forcing.y_max = problem->resolvent.response.y_max = 2;
}

enum { OURS, UNESTIMATED, OUR_GRID, OWN_GRID, JOBS };

static void print_row(const bench_job *job, const char *note, const bench_job *global) {
  const owns_result *result = job->result;
  const bool marched = job->problem.method != OWNS_METHOD_GLOBAL;
  const char *march = job->problem.method == OWNS_METHOD_TWO_WAY ? "two-way" : "owns-r";
  printf("| `%s`%s | %.4g, %.4g, %.4g | %+.1f%% | %d x %d | ", marched ? march : "global", note,
         result->gains[0], result->gains[1], result->gains[2],
         100 * (result->gains[0] / global->result->gains[0] - 1), result->cost.steps,
         result->points);
  if (marched) {
    printf("%d ", result->cost.marches);
  }
  printf("| %.0f | %.2f | %.1f |\n", bench_megabytes(job), job->seconds,
         global->seconds / job->seconds);
}

/* Ours is the method of a job that names none. The global one has no error estimate. It runs on our
 * grid in y, and if we refined that, on its own default as well. */
static void compare(const char *name, void (*describe)(owns_problem *), double budget) {
  static const char *const notes[JOBS] = {"", ", no error estimate", ", on our grid",
                                          ", on its default grid"};
  bench_job jobs[JOBS] = {0};
  for (int k = 0; k < JOBS; k++) {
    owns_problem *problem = &jobs[k].problem;
    describe(problem);
    problem->analysis = OWNS_ANALYSIS_RESOLVENT;
    problem->method = k >= OUR_GRID ? OWNS_METHOD_GLOBAL : owns_problem_method(problem);
    problem->numerics.estimate_error = k == OURS;
  }
  bench_solve(&jobs[OURS]);
  bench_solve(&jobs[UNESTIMATED]);
  const bool refined = jobs[OURS].result->points != jobs[UNESTIMATED].result->points;
  const int count = refined ? JOBS : OWN_GRID;
  jobs[OUR_GRID].problem.y.points = refined ? jobs[OURS].result->points : 0;
  bench_compare_jobs(jobs, count, budget);

  printf("| %s | gains | first, from global | steps x points | marches | MB | seconds | speed over "
         "global |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n",
         name);
  for (int k = 0; k < count; k++) {
    print_row(&jobs[k], notes[k], &jobs[OUR_GRID]);
  }
  puts("");
  bench_summarise(
      "%s, three resolvent gains: speed over `global` (on its default grid) | %.1f (%.1f)", name,
      jobs[OUR_GRID].seconds / jobs[OURS].seconds, jobs[count - 1].seconds / jobs[OURS].seconds);
  bench_release_jobs(jobs, JOBS);
}

void bench_jet_gains(double budget) { compare("Mach 0.4 jet", short_jet, budget); }

void bench_plate_gains(double budget) { compare("Mach 0.3 plate", low_speed_plate, budget); }
