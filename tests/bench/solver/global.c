/* The two-way jet against the global solution, which is given the steps that make it as accurate.
 */
#include "bench.h"

#include <math.h>
#include <stdio.h>

enum { OURS, GLOBAL, JOBS };

/* Both errors are measured from a two-way solve at this tolerance. */
static const double referee_tolerance = 3e-4;
/* The global error over ours, at which they count as equal: 3% in its steps, either way. */
static const double least_excess = 0.9, most_excess = 1.15;
/* The global error falls as the steps to this power. A first trial with few shows how many it
 * needs.
 */
enum { ORDER = 4, FIRST_STEPS = 100, MOST_TRIALS = 4 };

static owns_complex probe_at(const owns_result *result, size_t probe, double x) {
  owns_complex weight[OWNS_DENSE_WIDTH], value = 0;
  size_t first = 0;
  const size_t count =
      owns_dense_weights(result->stations, result->x, result->phase, x, &first, weight);
  for (size_t k = 0; k < count; k++) {
    value += weight[k] * result->probes[probe * result->stations + first + k];
  }
  return value;
}

/* As the tolerance has it: the worst of any probe at any station, over that probe's peak. */
static double error_of(const bench_job *job, const owns_result *referee) {
  const owns_result *result = job->result;
  double worst = 0;
  for (size_t probe = 0; probe < job->problem.probe_count; probe++) {
    double peak = 0, gap = 0;
    for (size_t n = 0; n < result->stations; n++) {
      const owns_complex truth = probe_at(referee, probe, result->x[n]);
      peak = fmax(peak, cabs(truth));
      gap = fmax(gap, cabs(result->probes[probe * result->stations + n] - truth));
    }
    worst = fmax(worst, gap / peak);
  }
  return worst;
}

static void compare_at_equal_error(bench_job *jobs, const owns_result *referee, double budget) {
  int *steps = &jobs[GLOBAL].problem.x.steps;
  *steps = FIRST_STEPS;
  for (int trial = 0; trial < MOST_TRIALS; trial++) {
    bench_compare_jobs(jobs, JOBS, budget);
    const double excess = error_of(&jobs[GLOBAL], referee) / error_of(&jobs[OURS], referee);
    if (excess > least_excess && excess < most_excess) {
      return;
    }
    *steps = (int)ceil(*steps * pow(excess, 1.0 / ORDER));
  }
  bench_require(OWNS_NUMERICAL, &(owns_error){"no steps gave the global method our accuracy"});
}

static void print_row(const char *method, const bench_job *job, const owns_result *referee) {
  printf("| %s | %d x %d | %.2f%% | %.1f | %.3g |\n", method, job->result->cost.steps,
         job->result->points, 100 * error_of(job, referee), bench_megabytes(job), job->seconds);
}

void bench_global(double budget) {
  const bench_case *jet = &bench_cases[BENCH_TWO_WAY_JET];
  bench_job referee = {0}, jobs[JOBS] = {0};
  jet->describe(&referee.problem);
  jobs[OURS].problem = jobs[GLOBAL].problem = referee.problem;
  referee.problem.numerics.tolerance = referee_tolerance;
  bench_solve(&referee);
  bench_solve(&jobs[OURS]);
  jobs[GLOBAL].problem.method = OWNS_METHOD_GLOBAL;
  jobs[GLOBAL].problem.numerics.estimate_error = false;
  jobs[GLOBAL].problem.y.points = jobs[OURS].result->points;
  compare_at_equal_error(jobs, referee.result, budget);

  puts("| method | steps x points | error | MB | seconds |\n| --- | --- | --- | --- | --- |");
  print_row("`two-way`", &jobs[OURS], referee.result);
  print_row("`global`, no error estimate", &jobs[GLOBAL], referee.result);
  puts("");
  bench_summarise("%s: speed over `global` at equal accuracy | %.0f", jet->name,
                  jobs[GLOBAL].seconds / jobs[OURS].seconds);
  bench_summarise("%s: times less memory than the same | %.0f", jet->name,
                  bench_megabytes(&jobs[GLOBAL]) / bench_megabytes(&jobs[OURS]));
  bench_release_jobs(jobs, JOBS);
  bench_release_jobs(&referee, 1);
}
