#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

double bench_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void bench_compare(bench_entry *entries, int count, double budget) {
  enum { ROUNDS = 10 };
  for (int k = 0; k < count; k++) {
    entries[k].seconds = entries[k].run ? INFINITY : NAN;
    entries[k].spent = 0;
  }
  for (int round = 1; round <= ROUNDS; round++) {
    for (bench_entry *entry = entries; entry < entries + count; entry++) {
      while (entry->run && entry->spent < budget * round / ROUNDS) {
        const double seconds = entry->run(entry->subject);
        entry->seconds = fmin(entry->seconds, seconds);
        entry->spent += seconds;
      }
    }
  }
}

void bench_require(owns_status status, const owns_error *error) {
  if (status != OWNS_OK) {
    fprintf(stderr, "bench_solver: %s\n", error->message);
    exit(EXIT_FAILURE);
  }
}

static bool discard_station(void *user, int field, const owns_station *station) {
  (void)user;
  (void)field;
  (void)station;
  return true;
}

static double run_job(void *subject) {
  bench_job *job = subject;
  owns_result *result = NULL;
  owns_error error;
  const double start = bench_clock();
  bench_require(
      owns_solve(&job->problem, &(owns_monitor){.field_station = discard_station}, &result, &error),
      &error);
  const double seconds = bench_clock() - start;
  job->cost = result->cost;
  job->points = result->points;
  job->error_estimate = result->error_estimate;
  for (size_t k = 0; k < result->gain_count; k++) {
    job->gains[k] = result->gains[k];
  }
  owns_result_destroy(result);
  return seconds;
}

void bench_compare_jobs(bench_job *jobs, int count, double budget, double *seconds) {
  bench_entry entries[BENCH_MAX_JOBS];
  for (int k = 0; k < count; k++) {
    entries[k] = (bench_entry){.run = run_job, .subject = &jobs[k]};
  }
  bench_compare(entries, count, budget);
  for (int k = 0; k < count; k++) {
    seconds[k] = entries[k].seconds;
  }
}
