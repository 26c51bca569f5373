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

static const section sections[] = {{"kernels", "Linear solvers", bench_kernels, 1},
                                   {"cores", "Two cores", bench_cores, 2},
                                   {"jobs", "Against PSE", bench_jobs, 1.5},
                                   {"paper", "Against the paper's algorithm", bench_paper, 1.5},
                                   {"scaling", "Scaling", bench_scaling, 1.5},
                                   {"resolvent", "Resolvent analysis", bench_resolvent, 2}};
enum { SECTIONS = sizeof sections / sizeof *sections };

static const section *find_section(const char *name) {
  for (int k = 0; k < SECTIONS; k++) {
    if (strcmp(sections[k].name, name) == 0) {
      return &sections[k];
    }
  }
  return NULL;
}

int main(int argc, char **argv) {
  for (int k = 1; k < argc; k++) {
    if (!find_section(argv[k])) {
      fputs("usage: bench_solver [kernels] [cores] [jobs] [paper] [scaling] [resolvent]\n", stderr);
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
  return EXIT_SUCCESS;
}
