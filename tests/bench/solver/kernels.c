/* The linear solvers on one station's batch: 16 shifts, two inputs and two outputs. */
#include "bench.h"

#include "equations/system.h"
#include "linear/backend.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SHIFTS = 16, ENDS = 2, SETS = 3, KERNELS = 2 * SETS, MAX_POINTS = 280 };

typedef struct {
  const char *name;
  void (*describe)(owns_problem *problem);
  int points;
  double height, stretch; /* y = height sinh(stretch s) / sinh(stretch) */
  double x;
  bool oblique; /* five variables */
} station_spec;

/* On the paper's numbers of points. */
static const station_spec specs[] = {{"jet", bench_jet, 280, 20, 4, 5, false},
                                     {"plate", bench_plate, 200, 300, 5, 2000, false},
                                     {"jet, m = 1", bench_jet, 280, 20, 4, 5, true},
                                     {"plate, oblique", bench_plate, 200, 300, 5, 2000, true}};
enum { STATIONS = sizeof specs / sizeof *specs };

typedef struct {
  owns_context context;
  owns_problem problem;
  owns_flow *flow;
  owns_system *system;
  owns_complex shift[SHIFTS], weight[ENDS * SHIFTS];
  owns_complex *input[ENDS], *output[ENDS];
  owns_batch batch;
} station;

static owns_status build_system(const station_spec *spec, station *s) {
  spec->describe(&s->problem);
  const bool round = s->problem.flow.type == OWNS_FLOW_JET;
  s->problem.wave.m = round && spec->oblique;
  s->problem.wave.beta = !round && spec->oblique ? 0.1 : 0;
  OWNS_TRY(owns_flow_create(&s->problem.flow, &s->problem.gas, &s->flow, &s->context.error));
  double y[MAX_POINTS];
  for (int i = 0; i < spec->points; i++) {
    const double share = (i + (round ? 0.5 : 0)) / spec->points;
    y[i] = spec->height * sinh(spec->stretch * share) / sinh(spec->stretch);
  }
  owns_section section;
  OWNS_TRY(owns_section_create(&s->context, s->flow->frame, spec->points, y, &section));
  OWNS_TRY(owns_system_create(&s->context, &s->problem, s->flow, &section, &s->system));
  owns_system_freeze(s->system, spec->x, OWNS_SPREADING);
  return OWNS_OK;
}

static owns_status build_batch(station *s) {
  const int size = (int)s->system->size;
  for (int j = 0; j < SHIFTS; j++) {
    s->shift[j] = s->problem.wave.omega * (1 + j / 4.) * cexp(I * (0.2 + 0.39 * j));
    s->weight[j] = 1;
    s->weight[SHIFTS + j] = I * s->shift[j];
  }
  for (int k = 0; k < ENDS; k++) {
    OWNS_NEW(&s->context, s->input[k], size);
    OWNS_NEW(&s->context, s->output[k], size);
    for (int row = 0; row < size; row++) {
      s->input[k][row] = cexp(I * row * (k + 0.1));
    }
  }
  s->batch = (owns_batch){
      SHIFTS,    ENDS,      ENDS,      s->shift,        (const owns_complex **)s->input,
      s->weight, s->output, s->weight, .adjoint = false};
  return OWNS_OK;
}

typedef struct {
  station *at;
  owns_linear *linear;
  owns_band *band;
  bool single;
} contender;

/* All of a batch's work: entries, right-hand sides, solves, checks and sums. */
static double run_batch(void *subject) {
  const contender *c = subject;
  const owns_cost *cost = &c->at->context.cost;
  const long before = cost->single_solves;
  c->at->batch.single = c->single;
  const double start = bench_clock();
  bench_require(owns_linear_solve(c->linear, &c->at->batch), &c->at->context.error);
  const double seconds = bench_clock() - start;
  bench_require(c->single && cost->single_solves == before ? OWNS_NUMERICAL : OWNS_OK,
                &(owns_error){"a kernel fell back to double precision"});
  return seconds;
}

/* The calls alone: the band, the narrowest that holds the matrix, is filled off the clock. */
static double run_zgbsv(void *subject) {
  const contender *c = subject;
  owns_band *band = c->band;
  const int size = owns_pencil_size(band->pencil);
  double seconds = 0;
  for (int j = 0; j < SHIFTS; j++) {
    owns_band_fill(band, owns_blend_at(c->at->shift[j], 1));
    memcpy(band->vector, c->at->input[0], (size_t)size * sizeof *band->vector);
    const double start = bench_clock();
    const int info =
        LAPACKE_zgbsv_work(LAPACK_COL_MAJOR, size, band->lower, band->upper, 1, band->matrix,
                           band->height, band->pivots, band->vector, size);
    seconds += bench_clock() - start;
    bench_require(info == 0 ? OWNS_OK : OWNS_NUMERICAL, &(owns_error){"zgbsv failed"});
  }
  return seconds;
}

/* Each in double precision, and then each in single. */
static const owns_kernel kernels[SETS] = {OWNS_KERNEL_AVX512, OWNS_KERNEL_AVX2,
                                          OWNS_KERNEL_PORTABLE};
enum { BAND = KERNELS, ZGBSV, UMFPACK, CONTENDERS };
static const char *const names[CONTENDERS] = {"lanes, AVX-512",
                                              "lanes, AVX2",
                                              "lanes, portable",
                                              "single lanes, AVX-512",
                                              "single lanes, AVX2",
                                              "single lanes, portable",
                                              "LAPACK band",
                                              "the `zgbsv` call alone",
                                              "UMFPACK"};

/* Seconds a solve. */
typedef struct {
  int block;
  double seconds[CONTENDERS], peak[KERNELS];
} timing;

static owns_status time_station(station *s, double budget, timing *t) {
  const owns_pencil *pencil = s->system->pencil;
  contender contenders[CONTENDERS] = {{0}};
  bench_entry entries[CONTENDERS] = {{0}};
  for (int k = 0; k < CONTENDERS; k++) {
    contender *c = &contenders[k];
    c->at = s;
    c->single = k >= SETS && k < KERNELS;
    if (k == ZGBSV) {
      OWNS_TRY(owns_band_create(&s->context, pencil, &c->band));
    } else if (k < KERNELS && owns_kernel_available(kernels[k % SETS])) {
      OWNS_TRY(owns_linear_create(&s->context, pencil, OWNS_LINEAR_LANES, kernels[k % SETS],
                                  &c->linear));
    } else if (k >= KERNELS) {
      OWNS_TRY(owns_linear_create(&s->context, pencil,
                                  k == BAND ? OWNS_LINEAR_BAND : OWNS_LINEAR_UMFPACK,
                                  OWNS_KERNEL_AUTO, &c->linear));
    }
    entries[k] = (bench_entry){.run = c->band     ? run_zgbsv
                                      : c->linear ? run_batch
                                                  : NULL,
                               .subject = c};
  }
  bench_compare(entries, CONTENDERS, budget);
  t->block = (int)s->system->size / s->system->section.grid.points;
  for (int k = 0; k < KERNELS; k++) {
    t->peak[k] =
        contenders[k].linear ? (contenders[k].single ? 2 : 1) * bench_peak(kernels[k % SETS]) : NAN;
  }
  for (int k = 0; k < CONTENDERS; k++) {
    t->seconds[k] = entries[k].seconds / SHIFTS;
  }
  if (s->context.cost.pivoted_solves > 0) {
    return OWNS_FAIL(&s->context, OWNS_NUMERICAL, "a kernel fell back to pivoting");
  }
  return OWNS_OK;
}

/* The multiply-adds that elimination and substitution issue for one point: four dense products of
 * blocks, the inverse among them, three with a sparse block, and those with vectors. Forming the
 * entries, the check and the sums take time but are not counted. */
static double multiplications(int n, owns_kernel kernel) {
  const int complex_product = kernel == OWNS_KERNEL_AVX512 ? 3 : 4;
  const int sparse_product = 2 * (n == 4 ? 14 : 19);
  return complex_product * 4 * n * n * (n + 1) + sparse_product * (3 * n + 1);
}

static void print_heading(const char *title, const timing *t) {
  printf("| %s |", title);
  for (int k = 0; k < STATIONS; k++) {
    printf(" %s (%d x %d) |", specs[k].name, specs[k].points, t[k].block);
  }
  puts("\n| --- | --- | --- | --- | --- |");
}

static void print_times(const timing *t) {
  print_heading("microseconds a solve", t);
  for (int c = 0; c < CONTENDERS; c++) {
    if (!isnan(t->seconds[c])) {
      printf("| %s |", names[c]);
      for (int k = 0; k < STATIONS; k++) {
        printf(" %.1f |", 1e6 * t[k].seconds[c]);
      }
      puts("");
    }
  }
  puts("");
}

static void print_ratios(const timing *t) {
  print_heading("speed over LAPACK band (over `zgbsv` alone)", t);
  for (int c = 0; c < KERNELS; c++) {
    if (!isnan(t->seconds[c])) {
      printf("| %s |", names[c]);
      for (int k = 0; k < STATIONS; k++) {
        const double *seconds = t[k].seconds;
        printf(" %.1f (%.1f) |", seconds[BAND] / seconds[c], seconds[ZGBSV] / seconds[c]);
      }
      puts("");
    }
  }
  puts("");
}

static void print_shares(const timing *t) {
  print_heading("share of the FMA peak", t);
  for (int c = 0; c < KERNELS; c++) {
    double peak = NAN;
    for (int k = 0; k < STATIONS; k++) {
      peak = fmax(peak, t[k].peak[c]);
    }
    if (!isnan(peak)) {
      printf("| %s, of %.0f GFLOP/s |", names[c], 2e-9 * peak);
      double mean[2] = {0}; /* with four variables, and with five */
      for (int k = 0; k < STATIONS; k++) {
        const double rate =
            multiplications(t[k].block, kernels[c % SETS]) * specs[k].points / t[k].seconds[c];
        printf(" %.0f%% |", 100 * rate / peak);
        mean[specs[k].oblique] += 100 * rate / peak / (STATIONS / 2.0);
      }
      puts("");
      if (c < SETS) {
        bench_summarise("%s: share of the FMA peak, 4 and 5 variables | %.0f%%, %.0f%%", names[c],
                        mean[0], mean[1]);
      }
    }
  }
  puts("");
}

void bench_kernels(double budget) {
  timing t[STATIONS];
  for (int k = 0; k < STATIONS; k++) {
    station s;
    owns_context_init(&s.context, NULL);
    bench_require(build_system(&specs[k], &s), &s.context.error);
    bench_require(build_batch(&s), &s.context.error);
    bench_require(time_station(&s, budget, &t[k]), &s.context.error);
    owns_context_release(&s.context);
    owns_flow_destroy(s.flow);
  }
  print_times(t);
  print_ratios(t);
  print_shares(t);
}
