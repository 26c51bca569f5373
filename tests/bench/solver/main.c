#include "bench.h"

#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *name, *title;
  void (*run)(double budget);
  double budget;
} section;

static const section sections[] = {
    {"jobs", "Against PSE", bench_jobs, 2},
    {"global", "Against the global solution", bench_global, 1},
    {"resolvent", "Resolvent analysis", bench_jet_gains, 2},
    {"plate-resolvent", "Resolvent analysis of the plate", bench_plate_gains, 1},
    {"paper", "Against the paper's algorithm", bench_paper, 1},
    {"cores", "Two cores", bench_cores, 1},
    {"scaling", "Scaling", bench_scaling, 1},
    {"kernels", "Linear solvers", bench_kernels, 0.5}};
enum { SECTIONS = sizeof sections / sizeof *sections };

static const section *find_section(const char *name) {
  for (int k = 0; k < SECTIONS; k++) {
    if (strcmp(sections[k].name, name) == 0) {
      return &sections[k];
    }
  }
  return NULL;
}

static void print_usage(void) {
  fputs("usage: bench_solver", stderr);
  for (int k = 0; k < SECTIONS; k++) {
    fprintf(stderr, " [%s]", sections[k].name);
  }
  fputs("\n", stderr);
}

int main(int argc, char **argv) {
  for (int k = 1; k < argc; k++) {
    if (!find_section(argv[k])) {
      print_usage();
      return EXIT_FAILURE;
    }
  }
  openblas_set_num_threads(1);
  printf("owns %s, compiled by %s; %s.\n\n", owns_version(), __VERSION__, openblas_get_config());
  for (int k = 0; k < (argc > 1 ? argc - 1 : SECTIONS); k++) {
    const section *chosen = argc > 1 ? find_section(argv[k + 1]) : &sections[k];
    printf("## %s\n\n", chosen->title);
    chosen->run(chosen->budget);
    fflush(stdout);
  }
  bench_print_summary();
  return EXIT_SUCCESS;
}
