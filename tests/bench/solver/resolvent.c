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

enum { ESTIMATED, PLAIN, GLOBAL, JOBS };

static void compare(const char *name, void (*describe)(owns_problem *), double budget) {
  static const char *const names[JOBS] = {"OWNS-R", "OWNS-R, no error estimate",
                                          "global, no error estimate"};
  bench_job jobs[JOBS];
  double seconds[JOBS];
  for (int k = 0; k < JOBS; k++) {
    describe(&jobs[k].problem);
    jobs[k].problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    jobs[k].problem.method = k == GLOBAL ? OWNS_METHOD_GLOBAL : OWNS_METHOD_R;
    jobs[k].problem.numerics.estimate_error = k == ESTIMATED;
  }
  bench_compare_jobs(jobs, JOBS, budget, seconds);
  for (int k = 0; k < JOBS; k++) {
    const bench_job *job = &jobs[k];
    printf("| %s | %s | %.4g, %.4g, %.4g | %+.1f%% | %d x %d | ", name, names[k], job->gains[0],
           job->gains[1], job->gains[2], 100 * (job->gains[0] / jobs[GLOBAL].gains[0] - 1),
           job->cost.steps, job->points);
    if (k != GLOBAL) {
      printf("%d ", job->cost.marches);
    }
    printf("| %.0f | %.2f | %.1f |\n", (double)job->cost.peak_bytes / 1e6, seconds[k],
           seconds[GLOBAL] / seconds[k]);
  }
}

void bench_resolvent(double budget) {
  puts("| case | method | gains | first, from global | steps x points | marches | MB | seconds | "
       "speed over global |\n| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
  compare("Mach 0.3 plate", low_speed_plate, budget);
  compare("Mach 0.4 jet", short_jet, budget);
  puts("");
}
