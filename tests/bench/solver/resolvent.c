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

/* Each is set against the global job with the same setting of the error estimate. */
enum { ESTIMATED, PLAIN, GLOBAL, JOBS = 2 * GLOBAL };

static void compare(const char *name, void (*describe)(owns_problem *), double budget) {
  bench_job jobs[JOBS];
  double seconds[JOBS];
  for (int k = 0; k < JOBS; k++) {
    describe(&jobs[k].problem);
    jobs[k].problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    jobs[k].problem.method = k >= GLOBAL ? OWNS_METHOD_GLOBAL : OWNS_METHOD_R;
    jobs[k].problem.numerics.estimate_error = k % GLOBAL == ESTIMATED;
  }
  bench_compare_jobs(jobs, JOBS, budget, seconds);
  for (int k = 0; k < JOBS; k++) {
    const bench_job *job = &jobs[k];
    const int baseline = GLOBAL + k % GLOBAL;
    printf("| %s | %s%s | %.4g, %.4g, %.4g | %d x %d | %.0f | %.2f |", name,
           k >= GLOBAL ? "global" : "OWNS-R", k % GLOBAL == PLAIN ? ", no error estimate" : "",
           job->gains[0], job->gains[1], job->gains[2], job->cost.steps, job->points,
           (double)job->cost.peak_bytes / 1e6, seconds[k]);
    if (k < GLOBAL) {
      printf(" %d | %+.1f%% | %.1f |\n", job->cost.marches,
             100 * (job->gains[0] / jobs[baseline].gains[0] - 1), seconds[baseline] / seconds[k]);
    } else {
      puts(" | | |");
    }
  }
}

void bench_resolvent(double budget) {
  puts(
      "| case | method | gains | steps x points | MB | seconds | marches | first gain, from global "
      "| speed over global |");
  puts("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
  compare("Mach 0.3 plate", low_speed_plate, budget);
  compare("Mach 0.4 jet", short_jet, budget);
  puts("");
}
