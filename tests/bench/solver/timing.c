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

static int ascending(const void *a, const void *b) {
  const double first = *(const double *)a, second = *(const double *)b;
  return (first > second) - (first < second);
}

/* The median, and not the least: a virtual machine's clock now and then loses a short run whole. */
void bench_compare(bench_entry *entries, int count, double budget) {
  enum { ROUNDS = 40, MOST_RUNS = 50 * ROUNDS };
  double samples[BENCH_MAX_ENTRIES][MOST_RUNS], spent[BENCH_MAX_ENTRIES] = {0};
  int runs[BENCH_MAX_ENTRIES] = {0};
  for (int round = 1; round <= ROUNDS; round++) {
    for (int k = 0; k < count; k++) {
      while (entries[k].run && spent[k] < budget * round / ROUNDS &&
             runs[k] < MOST_RUNS / ROUNDS * round) {
        samples[k][runs[k]] = entries[k].run(entries[k].subject);
        spent[k] += samples[k][runs[k]++];
      }
    }
  }
  for (int k = 0; k < count; k++) {
    qsort(samples[k], (size_t)runs[k], sizeof(double), ascending);
    entries[k].seconds = runs[k] > 0 ? samples[k][runs[k] / 2] : NAN;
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

void bench_solve(bench_job *job) {
  const owns_monitor monitor = {.field_station = discard_station};
  owns_error error;
  owns_result_destroy(job->result);
  const double start = bench_clock();
  bench_require(owns_solve(&job->problem, &monitor, &job->result, &error), &error);
  job->seconds = bench_clock() - start;
}

static double run_job(void *subject) {
  bench_job *job = subject;
  bench_solve(job);
  return job->seconds;
}

void bench_compare_jobs(bench_job *jobs, int count, double budget) {
  bench_entry entries[BENCH_MAX_ENTRIES];
  for (int k = 0; k < count; k++) {
    entries[k] = (bench_entry){.run = run_job, .subject = &jobs[k]};
  }
  bench_compare(entries, count, budget);
  for (int k = 0; k < count; k++) {
    jobs[k].seconds = entries[k].seconds;
  }
}

void bench_release_jobs(bench_job *jobs, int count) {
  for (int k = 0; k < count; k++) {
    owns_result_destroy(jobs[k].result);
    jobs[k].result = NULL;
  }
}

double bench_megabytes(const bench_job *job) { return (double)job->result->cost.peak_bytes / 1e6; }
