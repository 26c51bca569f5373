/* Every linear solver against a dense solve, and every view of a pencil against the others. */
#include "support/testing.h"

#include "equations/system.h"
#include "linear/assembly.h"
#include "linear/lanes/lanes.h"

#include <lapacke.h>

enum { MAX_POINTS = 40, MAX_SIZE = MAX_POINTS * OWNS_UNKNOWNS, MAX_SHIFTS = 19, ENDS = 2 };

typedef struct {
  owns_linear_solver type;
  owns_kernel kernel;
} solver;

static const solver solvers[] = {
    {OWNS_LINEAR_BAND, OWNS_KERNEL_AUTO},      {OWNS_LINEAR_UMFPACK, OWNS_KERNEL_AUTO},
    {OWNS_LINEAR_LANES, OWNS_KERNEL_PORTABLE}, {OWNS_LINEAR_LANES, OWNS_KERNEL_AVX2},
    {OWNS_LINEAR_LANES, OWNS_KERNEL_AVX512},   {OWNS_LINEAR_LANES, OWNS_KERNEL_AUTO}};
enum { SOLVERS = sizeof solvers / sizeof *solvers, FIRST_KERNEL = 2 };

typedef struct {
  owns_context context;
  owns_section section;
  owns_pencil *pencil;
  owns_pencil *built_by[SOLVERS]; /* the same, by the instructions of each solver */
  int size, block;
  owns_complex *dense;
  uint64_t seed;
} fixture;

static owns_physics some_physics(int block) {
  return (owns_physics){.omega = 0.8,
                        .beta = block == OWNS_UNKNOWNS,
                        .mach = 0.9,
                        .reynolds = 50,
                        .gas = {1.4, 0.72, 0.6, 200, 110.4, 0.9},
                        .viscous_x = true};
}

/* A heated, spreading layer with a mean w. */
static void set_up(fixture *f, int frame, int points, int block, const owns_physics *physics) {
  double y[MAX_POINTS], damping[MAX_POINTS];
  owns_mean_point mean[MAX_POINTS];
  for (int i = 0; i < points; i++) {
    y[i] = sinh(2.5 * (i + (frame == WALL ? 0 : 0.5)) / points);
    damping[i] = 0.1;
    const double e = exp(-y[i]), t = 1 + e / 2, w = block == OWNS_UNKNOWNS;
    mean[i] = (owns_mean_point){.rho = {1 / t, 0.01 * e, e / (2 * t * t), 0},
                                .u = {1 - e, -0.01 * y[i] * e, e, -e},
                                .v = {0.01 * (1 - e), 0, 0.01 * e, -0.01 * e},
                                .w = {w * y[i] * e, 0, w * (1 - y[i]) * e, w * (y[i] - 2) * e},
                                .T = {t, -0.01 * e, -e / 2, e / 2}};
  }
  f->seed = (uint64_t)points;
  owns_context_init(&f->context, NULL);
  assert_ok(&f->context, owns_section_create(&f->context, frames[frame], points, y, &f->section));
  owns_grid_damp(&f->section.grid, damping);
  for (int k = 0; k < SOLVERS; k++) {
    assert_ok(&f->context,
              owns_pencil_create(&f->context, &f->section, block == OWNS_UNKNOWNS,
                                 block == OWNS_UNKNOWNS, solvers[k].kernel, &f->built_by[k]));
    owns_operator_build(physics, &f->section, mean, f->built_by[k]);
  }
  f->pencil = f->built_by[0];
  f->size = owns_pencil_size(f->pencil);
  f->block = block;
  f->dense = owns_allocate(&f->context, (size_t)MAX_SIZE * (MAX_SIZE + 1), sizeof *f->dense);
  assert_non_null(f->dense);
}

static void fill_random(fixture *f, int count, owns_complex *values) {
  for (int k = 0; k < count; k++) {
    const double real = random_between(&f->seed, -1, 1);
    values[k] = CMPLX(real, random_between(&f->seed, -1, 1));
  }
}

static double relative_distance(int size, const owns_complex *a, const owns_complex *b) {
  double difference = 0, length = 0;
  for (int row = 0; row < size; row++) {
    difference += owns_abs2(a[row] - b[row]);
    length += owns_abs2(b[row]);
  }
  return sqrt(difference / length);
}

static void solve_densely(fixture *f, const owns_batch *batch, owns_complex out[][MAX_SIZE]) {
  const int size = f->size;
  for (int j = 0; j < batch->shifts; j++) {
    owns_complex s[MAX_SIZE + 1] = {0};
    lapack_int pivots[MAX_SIZE];
    for (int k = 0; k < batch->inputs * size; k++) {
      s[k % size] +=
          batch->input_weight[k / size * batch->shifts + j] * batch->input[k / size][k % size];
    }
    owns_pencil_dense(f->pencil, owns_blend_at(batch->shift[j], 1), f->dense);
    assert_int_equal(LAPACKE_zgetrf(LAPACK_COL_MAJOR, size, size, f->dense, size, pivots), 0);
    LAPACKE_zgetrs(LAPACK_COL_MAJOR, batch->adjoint ? 'C' : 'N', size, 1, f->dense, size, pivots, s,
                   size);
    for (int k = 0; k < batch->outputs * size; k++) {
      out[k / size][k % size] += batch->output_weight[k / size * batch->shifts + j] * s[k % size];
    }
  }
}

/* Solves a random batch with each solver; returns how many solves a kernel handed to LAPACK. */
static long compare_solvers(fixture *f, int shifts, const owns_complex *shift, bool adjoint,
                            double tolerance) {
  owns_complex in[ENDS][MAX_SIZE], out[ENDS][MAX_SIZE], expected[ENDS][MAX_SIZE] = {{0}};
  owns_complex weights[2][ENDS * MAX_SHIFTS];
  for (int k = 0; k < ENDS; k++) {
    fill_random(f, MAX_SIZE, in[k]);
    fill_random(f, ENDS * MAX_SHIFTS, weights[k]);
  }
  const owns_complex *inputs[] = {in[0], in[1]};
  owns_complex *outputs[] = {out[0], out[1]};
  const owns_batch batch = {
      shifts, ENDS, ENDS, shift, inputs, weights[0], outputs, weights[1], .adjoint = adjoint};
  solve_densely(f, &batch, expected);
  long pivoted = 0;
  for (int k = 0; k < SOLVERS; k++) {
    if (owns_kernel_available(solvers[k].kernel)) {
      owns_linear *linear = NULL;
      assert_ok(&f->context, owns_linear_create(&f->context, f->built_by[k], solvers[k].type,
                                                solvers[k].kernel, &linear));
      f->context.cost.pivoted_solves = f->context.cost.linear_solves = 0;
      assert_ok(&f->context, owns_linear_solve(linear, &batch));
      assert_below(relative_distance(f->size, out[0], expected[0]), tolerance);
      assert_below(relative_distance(f->size, out[1], expected[1]), tolerance);
      assert_int_equal(f->context.cost.linear_solves, shifts);
      pivoted = k == FIRST_KERNEL ? f->context.cost.pivoted_solves : pivoted;
      assert_int_equal(f->context.cost.pivoted_solves, pivoted);
    }
  }
  return pivoted;
}

static void compare_at_random_shifts(fixture *f, int shifts, double tolerance) {
  owns_complex shift[MAX_SHIFTS];
  fill_random(f, shifts, shift);
  assert_int_equal(compare_solvers(f, shifts, shift, false, tolerance), 0);
  assert_int_equal(compare_solvers(f, shifts, shift, true, tolerance), 0);
  owns_context_release(&f->context);
}

static void solvers_agree_in_every_geometry(void **state) {
  (void)state;
  static const int sizes[][2] = {{8, 1}, {9, 8}, {23, MAX_SHIFTS}};
  for (int block = 4; block <= OWNS_UNKNOWNS; block++) {
    for (int geometry = 0; geometry <= FREE; geometry++) {
      for (int k = 0; k < 3; k++) {
        owns_physics physics = some_physics(block);
        physics.adiabatic_wall = k == 1;
        fixture f;
        set_up(&f, geometry, sizes[k][0], block, &physics);
        compare_at_random_shifts(&f, sizes[k][1], 1e-11);
      }
    }
  }
}

/* Each kernel at single's accuracy, whatever the amplitude; returns its solves in single. */
static long compare_in_single(fixture *f, int shifts, const owns_complex *shift, bool adjoint,
                              double amplitude, double tolerance) {
  owns_complex in[OWNS_MAX_INPUTS][MAX_SIZE], out[MAX_SIZE], expected[1][MAX_SIZE] = {{0}};
  owns_complex weights[OWNS_MAX_INPUTS * MAX_SHIFTS], *outputs[] = {out};
  const owns_complex *inputs[OWNS_MAX_INPUTS];
  fill_random(f, OWNS_MAX_INPUTS * MAX_SHIFTS, weights);
  for (int k = 0; k < OWNS_MAX_INPUTS; k++) {
    fill_random(f, MAX_SIZE, in[k]);
    owns_scale(MAX_SIZE, amplitude, in[k], in[k]);
    inputs[k] = in[k];
  }
  const owns_batch batch = {shifts,  OWNS_MAX_INPUTS, 1,       shift,   inputs,
                            weights, outputs,         weights, adjoint, .single = true};
  solve_densely(f, &batch, expected);
  long in_single = -1;
  for (int k = FIRST_KERNEL; k < SOLVERS; k++) {
    if (owns_kernel_available(solvers[k].kernel)) {
      owns_linear *linear = NULL;
      assert_ok(&f->context, owns_linear_create(&f->context, f->built_by[k], solvers[k].type,
                                                solvers[k].kernel, &linear));
      f->context.cost.single_solves = 0;
      assert_ok(&f->context, owns_linear_solve(linear, &batch));
      assert_below(relative_distance(f->size, out, expected[0]), tolerance);
      in_single = k == FIRST_KERNEL ? f->context.cost.single_solves : in_single;
      assert_int_equal(f->context.cost.single_solves, in_single);
    }
  }
  return in_single;
}

static void single_precision_holds_at_any_amplitude(void **state) {
  (void)state;
  for (int block = 4; block <= OWNS_UNKNOWNS; block++) {
    for (int geometry = 0; geometry <= FREE; geometry++) {
      const owns_physics physics = some_physics(block);
      owns_complex shift[MAX_SHIFTS];
      fixture f;
      set_up(&f, geometry, 23, block, &physics);
      fill_random(&f, MAX_SHIFTS, shift);
      for (int adjoint = 0; adjoint <= 1; adjoint++) {
        assert_int_equal(compare_in_single(&f, MAX_SHIFTS, shift, adjoint, 1e100, 1e-4),
                         MAX_SHIFTS);
        assert_int_equal(compare_in_single(&f, 5, shift, adjoint, 1e-100, 1e-4), 5);
      }
      owns_context_release(&f.context);
    }
  }
}

/* Whether the kernel for one shift, by itself, solves it as LAPACK does. */
static bool solves_alone(fixture *f, const owns_pencil *pencil, owns_complex shift) {
  owns_complex in[MAX_SIZE], out[MAX_SIZE] = {0}, expected[1][MAX_SIZE] = {{0}}, one = 1;
  fill_random(f, MAX_SIZE, in);
  const owns_complex *inputs[] = {in};
  owns_complex *outputs[] = {out};
  const owns_batch batch = {1, 1, 1, &shift, inputs, &one, outputs, &one, .adjoint = false};
  solve_densely(f, &batch, expected);
  void *workspace = owns_allocate(&f->context, MAX_POINTS, OWNS_LONE_BYTES);
  const bool passed = OWNS_CHOOSE(pencil->kernel, owns_lone_solve)(pencil, &batch, workspace);
  assert_true(!passed || relative_distance(f->size, out, expected[0]) < 1e-10);
  return passed;
}

static void a_lone_shift_needs_no_lanes(void **state) {
  (void)state;
  static const int points[] = {8, 9, 21, MAX_POINTS};
  for (int k = 0; k < 6 * 4; k++) {
    owns_physics physics = some_physics(4 + k % 2);
    physics.omega = k / 6 == 2 ? 0 : physics.omega;
    fixture f;
    set_up(&f, k / 2 % 3, points[k / 6], 4 + k % 2, &physics);
    for (int kernel = FIRST_KERNEL; kernel < SOLVERS; kernel++) {
      assert_true(solves_alone(&f, f.built_by[kernel], CMPLX(0.6, -0.3)));
    }
    owns_context_release(&f.context);
  }
}

/* The shift is a root of the first pivot, the diagonal entry of u below the top. */
static void a_lone_shift_with_a_small_pivot_is_left_to_the_lanes(void **state) {
  (void)state;
  const owns_physics physics = some_physics(4);
  fixture f;
  set_up(&f, WALL, 20, 4, &physics);
  const int place = owns_pencil_row(f.pencil, 18, OWNS_U) * (f.size + 1);
  owns_complex term[3];
  for (int k = 0; k < 3; k++) {
    owns_pencil_dense(f.pencil, (owns_blend){k == 0, -I * (k == 1), k == 2}, f.dense);
    term[k] = f.dense[place];
  }
  const owns_complex root =
      (csqrt(term[1] * term[1] - 4 * term[0] * term[2]) - term[1]) / (2 * term[2]);
  assert_false(solves_alone(&f, f.pencil, root));
  assert_int_equal(compare_solvers(&f, 1, &root, false, 1e-11), 0);
  owns_context_release(&f.context);
}

static void steady_waves_at_a_wall_need_no_pivoting(void **state) {
  (void)state;
  owns_physics physics = some_physics(5);
  physics.omega = 0;
  fixture f;
  set_up(&f, WALL, MAX_POINTS, 5, &physics);
  compare_at_random_shifts(&f, 3, 1e-10);
}

static void low_mach_numbers_need_no_pivoting(void **state) {
  (void)state;
  owns_physics physics = some_physics(4);
  physics.mach = 0.01;
  fixture f;
  set_up(&f, WALL, MAX_POINTS, 4, &physics);
  compare_at_random_shifts(&f, 3, 1e-8);
}

/* The determinant of the first pivot below the top: the block of rho and u. */
static owns_complex first_pivot(fixture *f, owns_complex shift) {
  const int size = f->size;
  const owns_complex *m = f->dense + (size - 2 * f->block) * (size + 1);
  owns_pencil_dense(f->pencil, owns_blend_at(shift, 1), f->dense);
  return m[0] * m[size + 1] - m[1] * m[size];
}

static void a_small_pivot_falls_back_to_lapack(void **state) {
  (void)state;
  const owns_physics physics = some_physics(4);
  fixture f;
  set_up(&f, WALL, 20, 4, &physics);
  owns_complex root = 0.4;
  for (int iteration = 0; iteration < 30; iteration++) {
    const owns_complex value = first_pivot(&f, root);
    root -= value * 1e-6 / (first_pivot(&f, root + 1e-6) - value);
  }
  for (int digits = 10; digits <= 18; digits += 4) {
    const owns_complex shift[] = {1 + I, root + pow(10, -digits), 1 - I};
    assert_int_equal(compare_solvers(&f, 3, shift, false, 1e-11), 1);
    assert_int_equal(compare_solvers(&f, 3, shift, true, 1e-11), 1);
    assert_int_equal(compare_in_single(&f, 3, shift, false, 1, 1e-11), 0);
  }
  owns_context_release(&f.context);
}

static void a_singular_matrix_is_an_error(void **state) {
  (void)state;
  const owns_physics physics = some_physics(4);
  fixture f;
  set_up(&f, FREE, 12, 4, &physics);
  assert_ok(&f.context, owns_pencil_create(&f.context, &f.section, false, false, OWNS_KERNEL_AUTO,
                                           &f.pencil)); /* zeros */
  owns_complex rhs[MAX_SIZE], solution[MAX_SIZE];
  fill_random(&f, MAX_SIZE, rhs);
  for (int k = 0; k < SOLVERS; k++) {
    owns_linear *linear = NULL;
    const owns_status status =
        owns_linear_create(&f.context, f.pencil, solvers[k].type, solvers[k].kernel, &linear);
    assert_int_equal(status, owns_kernel_available(solvers[k].kernel) ? OWNS_OK : OWNS_BAD_INPUT);
    if (status == OWNS_OK) {
      assert_int_equal(owns_linear_solve_one(linear, 0, rhs, solution), OWNS_NUMERICAL);
    }
  }
  owns_context_release(&f.context);
  assert_int_equal(f.context.bytes, 0);
}

/* Three products at once, two of one vector, and then the first alone. */
static void compare_products(fixture *f, const owns_pencil *pencil, bool adjoint) {
  enum { COUNT = 3 };
  const int size = f->size;
  owns_complex terms[3], in[2][MAX_SIZE], out[COUNT][MAX_SIZE];
  fill_random(f, 3, terms);
  fill_random(f, size, in[0]);
  fill_random(f, size, in[1]);
  const owns_product products[COUNT] = {{{terms[0], terms[1], terms[2]}, in[0], out[0]},
                                        {{.a = terms[0]}, in[1], out[1]},
                                        {{.c = terms[1]}, in[1], out[2]}};
  (adjoint ? owns_pencil_apply_many_adjoint : owns_pencil_apply_many)(pencil, COUNT, products);
  for (int k = 0; k < COUNT; k++) {
    owns_complex expected[MAX_SIZE] = {0};
    owns_pencil_dense(f->pencil, products[k].blend, f->dense);
    for (int entry = 0; entry < size * size; entry++) {
      const int row = entry % size, column = entry / size;
      expected[adjoint ? column : row] += adjoint ? conj(f->dense[entry]) * products[k].in[row]
                                                  : f->dense[entry] * products[k].in[column];
    }
    assert_below(relative_distance(size, out[k], expected), 1e-14);
  }
  (adjoint ? owns_pencil_apply_adjoint : owns_pencil_apply)(pencil, products->blend, in[0], out[1]);
  assert_memory_equal(out[0], out[1], (size_t)size * sizeof **out);
}

static void products_match_the_dense_matrix(void **state) {
  (void)state;
  static const int points[] = {8, 15, 33, MAX_POINTS};
  for (int k = 0; k < 6 * 4; k++) {
    const owns_physics physics = some_physics(4 + k % 2);
    fixture f;
    set_up(&f, k / 2 % 3, points[k / 6], 4 + k % 2, &physics);
    for (int kernel = FIRST_KERNEL; kernel < SOLVERS; kernel++) {
      compare_products(&f, f.built_by[kernel], false);
      compare_products(&f, f.built_by[kernel], true);
    }
    owns_context_release(&f.context);
  }
}

static owns_status add_l(void *pencil, owns_assembly *assembly) {
  owns_assembly_add_block(assembly, pencil, owns_blend_at(0, 1), 0, 0);
  return OWNS_OK;
}

static void sparse_factors_count_against_the_limit(void **state) {
  (void)state;
  const owns_physics physics = some_physics(5);
  fixture f;
  set_up(&f, WALL, MAX_POINTS, 5, &physics);
  owns_sparse matrix;
  owns_sparse_lu *lu = NULL;
  assert_ok(&f.context, owns_assemble(&f.context, f.size, add_l, f.pencil, &matrix));
  assert_ok(&f.context, owns_sparse_lu_create(&f.context, &matrix, true, &lu));
  assert_ok(&f.context, owns_sparse_lu_analyse(lu, NULL, 0));
  const size_t before = f.context.bytes, limit = f.context.monitor.memory_limit;
  f.context.monitor.memory_limit = before + (size_t)matrix.start[matrix.size] * sizeof(double);
  assert_int_equal(owns_sparse_lu_factor(lu), OWNS_NO_MEMORY);
  f.context.monitor.memory_limit = limit;
  assert_ok(&f.context, owns_sparse_lu_factor(lu));
  assert_true(f.context.bytes > before + (size_t)matrix.start[matrix.size] * sizeof(double));
  owns_context_release(&f.context);
  assert_int_equal(f.context.bytes, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(products_match_the_dense_matrix),
      cmocka_unit_test(solvers_agree_in_every_geometry),
      cmocka_unit_test(single_precision_holds_at_any_amplitude),
      cmocka_unit_test(a_lone_shift_needs_no_lanes),
      cmocka_unit_test(a_lone_shift_with_a_small_pivot_is_left_to_the_lanes),
      cmocka_unit_test(steady_waves_at_a_wall_need_no_pivoting),
      cmocka_unit_test(low_mach_numbers_need_no_pivoting),
      cmocka_unit_test(a_small_pivot_falls_back_to_lapack),
      cmocka_unit_test(a_singular_matrix_is_an_error),
      cmocka_unit_test(sparse_factors_count_against_the_limit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
