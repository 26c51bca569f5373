/* Whole jobs: the default against PSE and against the paper's algorithm, and how time scales. */
#include "bench.h"

#include <stdio.h>

typedef struct {
  const char *name;
  void (*describe)(owns_problem *problem);
  int steps, pse_steps; /* the paper's */
  owns_integrator integrator;
} paper_case;

static const paper_case cases[] = {
    {"jet", bench_jet, 245, 62, OWNS_INTEGRATOR_DIRK2},
    {"Mach 4.5 plate", bench_plate, 1200, 322, OWNS_INTEGRATOR_BDF2}};
enum { CASES = sizeof cases / sizeof *cases };

enum { ESTIMATED, PLAIN, BASELINE, JOBS };

static void make_pse(const paper_case *paper, owns_problem *problem) {
  problem->method = OWNS_METHOD_PSE;
  problem->x.steps = paper->pse_steps;
  problem->numerics.linear_solver = OWNS_LINEAR_BAND;
}

static void make_papers(const paper_case *paper, owns_problem *problem) {
  problem->x.steps = paper->steps;
  problem->numerics.integrator = paper->integrator;
  problem->numerics.linear_solver = OWNS_LINEAR_UMFPACK;
  problem->numerics.recursion.order = 20;
  problem->numerics.recursion.sequential = true;
}

/* The baseline has the default grid in y, and no error estimate. */
static void compare_with(const char *baseline, void (*make)(const paper_case *, owns_problem *),
                         double budget) {
  const char *const names[JOBS] = {"default", "default, no error estimate", baseline};
  printf("| case | job | steps | points | solves | MB | ms | speed over %s |\n", baseline);
  puts("| --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const paper_case *paper = cases; paper < cases + CASES; paper++) {
    bench_job jobs[JOBS];
    double seconds[JOBS];
    for (int k = 0; k < JOBS; k++) {
      paper->describe(&jobs[k].problem);
      jobs[k].problem.numerics.estimate_error = k == ESTIMATED;
    }
    make(paper, &jobs[BASELINE].problem);
    bench_compare_jobs(jobs, JOBS, budget, seconds);
    for (int k = 0; k < JOBS; k++) {
      const owns_cost *cost = &jobs[k].cost;
      const double ratio = seconds[BASELINE] / seconds[k];
      printf("| %s | %s | %d | %d | %ld | %.1f | %.1f | %.*f |\n", paper->name, names[k],
             cost->steps, jobs[k].points, cost->linear_solves, (double)cost->peak_bytes / 1e6,
             1e3 * seconds[k], ratio < 10 ? 2 : 0, ratio);
    }
  }
  puts("");
}

void bench_jobs(double budget) { compare_with("PSE", make_pse, budget); }

void bench_paper(double budget) { compare_with("the paper's OWNS-R", make_papers, budget); }

/* The order of the filter is left to the solver, which may raise it with the steps. */
void bench_scaling(double budget) {
  enum { BASE, POINTS, STEPS, SIZES, COUNT = 150, FACTOR = 10 };
  printf("| case | ms at %d points and steps | %d times the points | %d times the steps | MB |\n",
         COUNT, FACTOR, FACTOR);
  puts("| --- | --- | --- | --- | --- |");
  for (const paper_case *paper = cases; paper < cases + CASES; paper++) {
    bench_job jobs[SIZES];
    double seconds[SIZES];
    for (int k = 0; k < SIZES; k++) {
      owns_problem *problem = &jobs[k].problem;
      paper->describe(problem);
      problem->numerics.estimate_error = false;
      problem->y.points = k == POINTS ? FACTOR * COUNT : COUNT;
      problem->x.steps = k == STEPS ? FACTOR * COUNT : COUNT;
    }
    bench_compare_jobs(jobs, SIZES, budget, seconds);
    printf("| %s | %.1f | x %.1f | x %.1f | %.1f, %.1f, %.1f |\n", paper->name, 1e3 * seconds[BASE],
           seconds[POINTS] / seconds[BASE], seconds[STEPS] / seconds[BASE],
           (double)jobs[BASE].cost.peak_bytes / 1e6, (double)jobs[POINTS].cost.peak_bytes / 1e6,
           (double)jobs[STEPS].cost.peak_bytes / 1e6);
  }
  puts("");
}
