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

/* The paper's two cases, by OWNS-R. */
void bench_jet(owns_problem *problem);
void bench_plate(owns_problem *problem);

/* One of those by a method of ours, with what the paper took to march it. */
typedef struct {
  const char *name;
  void (*describe)(owns_problem *problem);
  int steps, pse_steps;
  owns_integrator integrator;
  double y_max; /* of the paper's grid; NAN leaves it to the solver */
} bench_case;

enum { BENCH_TWO_WAY_JET, BENCH_ONE_WAY_JET, BENCH_PLATE, BENCH_CASES };
extern const bench_case bench_cases[BENCH_CASES];

/* A whole solve, with its field produced and thrown away. It starts as zeros. */
typedef struct {
  owns_problem problem;
  owns_result *result; /* of the latest run; owned */
  double seconds;
} bench_job;

/* One run. */
void bench_solve(bench_job *job);

/* Times the jobs side by side, and gives each its median seconds. */
void bench_compare_jobs(bench_job *jobs, int count, double budget);

void bench_release_jobs(bench_job *jobs, int count);

double bench_megabytes(const bench_job *job);

/* Adds a row to the summary, which is printed last. */
__attribute__((format(printf, 1, 2))) void bench_summarise(const char *format, ...);
void bench_print_summary(void);

/* The decimals that a ratio is printed with. */
int bench_decimals(double ratio);

/* The sections. `budget` is the seconds to spend on each figure, if one run takes no longer. */
void bench_kernels(double budget);
void bench_cores(double budget);
void bench_jobs(double budget);
void bench_global(double budget);
void bench_paper(double budget);
void bench_scaling(double budget);
void bench_jet_gains(double budget);
void bench_plate_gains(double budget);

#endif
