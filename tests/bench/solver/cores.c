/* What a second core gives a whole job, by the wall clock. */
#include "bench.h"

#include <stdio.h>

typedef struct {
  owns_problem problem;
  owns_complex last; /* the first probe at the last station */
} timed_job;

static double run(void *subject) {
  timed_job *job = subject;
  owns_result *result = NULL;
  owns_error error;
  const double start = owns_clock();
  bench_require(owns_solve(&job->problem, NULL, &result, &error), &error);
  const double seconds = owns_clock() - start;
  job->last = result->probes[result->stations - 1];
  owns_result_destroy(result);
  return seconds;
}

void bench_cores(double budget) {
  puts("| job | ms on one core | on two | speed-up |\n| --- | --- | --- | --- |");
  for (const bench_case *job = bench_cases; job < bench_cases + BENCH_CASES; job++) {
    timed_job jobs[2];
    bench_entry entries[2];
    for (int more = 0; more < 2; more++) {
      job->describe(&jobs[more].problem);
      jobs[more].problem.numerics.cores = 1 + more;
      entries[more] = (bench_entry){.run = run, .subject = &jobs[more]};
    }
    bench_compare(entries, 2, budget);
    bench_require(jobs[0].last == jobs[1].last ? OWNS_OK : OWNS_NUMERICAL,
                  &(owns_error){"a second core changed the result"});
    const double ratio = entries[0].seconds / entries[1].seconds;
    printf("| %s | %.1f | %.1f | %.2f |\n", job->name, 1e3 * entries[0].seconds,
           1e3 * entries[1].seconds, ratio);
    bench_summarise("%s: speed on two cores over one | %.2f", job->name, ratio);
  }
  puts("");
}
