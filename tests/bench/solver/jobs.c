/* Whole jobs: the default against PSE and against the paper's algorithm, and how time scales. */
#include "bench.h"

#include <math.h>
#include <stdio.h>

typedef struct {
  const char *name;
  void (*describe)(owns_problem *problem);
  int steps, pse_steps; /* the paper's */
  owns_integrator integrator;
  double y_max; /* of the paper's grid; NAN leaves it to the solver */
} paper_case;

static const paper_case cases[] = {
    {"jet", bench_jet, 245, 62, OWNS_INTEGRATOR_DIRK2, 10},
    {"Mach 4.5 plate", bench_plate, 1200, 322, OWNS_INTEGRATOR_BDF2, NAN}};
enum { CASES = sizeof cases / sizeof *cases, PAPER_POINTS = 200 };

enum { ESTIMATED, PLAIN, BASELINE, PAPER_GRID, JOBS };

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

static void print_job(const bench_job *job, double seconds) {
  printf(" | %d | %d | %ld | %.1f | %.1f |", job->cost.steps, job->points, job->cost.linear_solves,
         (double)job->cost.peak_bytes / 1e6, 1e3 * seconds);
}

static void print_ratio(double ratio) {
  if (isnan(ratio)) {
    printf(" |");
  } else {
    printf(" %.*f |", ratio < 10 ? 2 : 0, ratio);
  }
}

/* The baseline has no error estimate. It runs on the default grid in y, and on the paper's. */
static void compare_with(const char *baseline, void (*make)(const paper_case *, owns_problem *),
                         double budget) {
  static const char *const notes[JOBS] = {"", ", no error estimate", ", default grid",
                                          ", the paper's grid"};
  puts("| case | job | steps | points | solves | MB | ms | speed-up, default grid | speed-up, "
       "paper's grid |");
  puts("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const paper_case *paper = cases; paper < cases + CASES; paper++) {
    bench_job jobs[JOBS];
    double seconds[JOBS];
    for (int k = 0; k < JOBS; k++) {
      paper->describe(&jobs[k].problem);
      jobs[k].problem.numerics.estimate_error = k == ESTIMATED;
    }
    make(paper, &jobs[BASELINE].problem);
    make(paper, &jobs[PAPER_GRID].problem);
    jobs[PAPER_GRID].problem.y.points = PAPER_POINTS;
    jobs[PAPER_GRID].problem.y.max = paper->y_max;
    bench_compare_jobs(jobs, JOBS, budget, seconds);
    for (int k = 0; k < JOBS; k++) {
      printf("| %s | %s%s", paper->name, k < BASELINE ? "default" : baseline, notes[k]);
      print_job(&jobs[k], seconds[k]);
      print_ratio(k < BASELINE ? seconds[BASELINE] / seconds[k] : NAN);
      print_ratio(k < BASELINE ? seconds[PAPER_GRID] / seconds[k] : NAN);
      puts("");
    }
  }
  puts("");
}

void bench_jobs(double budget) { compare_with("PSE", make_pse, budget); }

void bench_paper(double budget) { compare_with("the paper's OWNS-R", make_papers, budget); }

/* The order of the filter is left to the solver, which may raise it with the steps. */
void bench_scaling(double budget) {
  enum { BASE, POINTS, STEPS, SIZES, COUNT = 100, FACTOR = 10 };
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
