/* The solver's benchmark. Each section prints tables in Markdown. */
#ifndef OWNS_BENCH_H
#define OWNS_BENCH_H

#include "core/context.h"

enum { BENCH_MAX_ENTRIES = 12 };

/* Something to time. `run` returns the seconds that count, as bench_clock() measures them. */
typedef struct {
  double (*run)(void *subject);
  void *subject;
  double seconds; /* out: the median of the runs */
} bench_entry;

/* The processor time of this thread. */
double bench_clock(void);

/* Runs the entries in turn, so that all meet the same machine, until each has used `budget`
 * seconds. An entry with no `run` is skipped. */
void bench_compare(bench_entry *entries, int count, double budget);

/* Ends the program, with the message, unless the status is OWNS_OK. */
void bench_require(owns_status status, const owns_error *error);

/* Fused multiply-adds a second, counting each lane, that one core reaches with this kernel's
 * instructions; NAN for the portable kernel. */
double bench_peak(owns_kernel kernel);

/* The paper's two cases, as default jobs. */
void bench_jet(owns_problem *problem);
void bench_plate(owns_problem *problem);

/* A whole solve, with its field produced and thrown away. */
typedef struct {
  owns_problem problem;
  owns_cost cost; /* the rest is of the latest run */
  int points;
  double error_estimate, gains[OWNS_MAX_GAINS];
} bench_job;

/* Times the jobs side by side, and writes the median seconds of each. */
void bench_compare_jobs(bench_job *jobs, int count, double budget, double *seconds);

/* The sections. `budget` is the seconds to spend on each figure, if one run takes no longer. */
void bench_kernels(double budget);
void bench_cores(double budget);
void bench_jobs(double budget);
void bench_paper(double budget);
void bench_scaling(double budget);
void bench_resolvent(double budget);

#endif
