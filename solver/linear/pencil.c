/* A pencil's entries, for the libraries that want a matrix. */
#include "linear/coefficients.h"

#include <string.h>

owns_status owns_pencil_create(owns_context *context, const owns_grid *grid, int block, bool odd_m,
                               owns_pencil *pencil) {
  *pencil =
      (owns_pencil){.grid = grid, .block = block, .size = block * grid->points, .odd_m = odd_m};
  OWNS_NEW(context, pencil->coefficients, grid->points);
  OWNS_NEW(context, pencil->unit, pencil->size);
  for (int row = 0; row < pencil->size; row++) {
    pencil->unit[row] = 1;
  }
  return OWNS_OK;
}

static bool is_open_end(const owns_grid *grid, int point) {
  return point == grid->points - 1 || (point == 0 && grid->geometry == OWNS_GEOMETRY_FREE);
}

bool owns_pencil_is_boundary(const owns_pencil *pencil, int row) {
  const bool at_wall = row < pencil->block && pencil->grid->geometry == OWNS_GEOMETRY_WALL;
  return is_open_end(pencil->grid, row / pencil->block) || (at_wall && row != OWNS_RHO);
}

/* Whether the rows of point i can involve point j. */
static bool couples(const owns_grid *grid, int i, int j) {
  const int last = grid->points - 1, low = i < j ? i : j, high = i < j ? j : i;
  if (low < 0 || high > last || (i != j && is_open_end(grid, i))) {
    return false;
  }
  const bool closure = high == last || (low == 0 && grid->geometry != OWNS_GEOMETRY_AXISYMMETRIC);
  return high - low < OWNS_REACH || closure;
}

OWNS_INLINE owns_complex scaled(owns_complex factor, double stored, int equation, int unknown) {
  return stored *
         (owns_is_imaginary(equation, unknown) ? CMPLX(-cimag(factor), creal(factor)) : factor);
}

OWNS_INLINE owns_complex local_entry(const owns_coefficients *at, owns_blend blend, int equation,
                                     int unknown) {
  const owns_complex entry = blend.l * at->l[equation][unknown] +
                             scaled(blend.a, at->a[equation][unknown], equation, unknown);
  return equation == unknown ? entry + blend.c * at->c[equation] : entry;
}

OWNS_INLINE owns_complex coupling_entry(const owns_coupling *to, owns_blend blend, int equation,
                                        int unknown) {
  const owns_complex entry =
      scaled(blend.l, to->l[owns_link(equation, unknown)], equation, unknown);
  const double cross = equation == OWNS_U ? to->a_uv : to->a_vu;
  return owns_is_cross(equation, unknown) ? entry + blend.a * cross : entry;
}

OWNS_INLINE int column_of(const owns_pencil *pencil, owns_blend blend, int point, int unknown,
                          int *row, owns_complex *value) {
  const int block = pencil->block;
  int count = 0;
  for (int i = point - OWNS_REACH; i <= point + OWNS_REACH; i++) {
    if (!couples(pencil->grid, i, point)) {
      continue;
    }
    const owns_coefficients *at = &pencil->coefficients[i];
    const owns_coupling *to = &at->to[point - i + OWNS_REACH];
    OWNS_UNROLL
    for (int equation = 0; equation < OWNS_MAX_BLOCK; equation++) {
      const bool linked = owns_link(equation, unknown) >= 0;
      if ((linked || i == point) && (equation != OWNS_W || block == OWNS_MAX_BLOCK)) {
        const owns_complex entry = linked ? coupling_entry(to, blend, equation, unknown) : 0;
        row[count] = i * block + (equation == OWNS_T ? block - 1 : equation);
        value[count++] = i == point ? entry + local_entry(at, blend, equation, unknown) : entry;
      }
    }
  }
  return count;
}

int owns_pencil_column(const owns_pencil *pencil, owns_blend blend, int column, int *row,
                       owns_complex *value) {
  const int point = column / pencil->block;
  switch (owns_variable_in(pencil->block, column % pencil->block)) {
  case OWNS_RHO:
    return column_of(pencil, blend, point, OWNS_RHO, row, value);
  case OWNS_U:
    return column_of(pencil, blend, point, OWNS_U, row, value);
  case OWNS_V:
    return column_of(pencil, blend, point, OWNS_V, row, value);
  case OWNS_W:
    return column_of(pencil, blend, point, OWNS_W, row, value);
  default:
    return column_of(pencil, blend, point, OWNS_T, row, value);
  }
}

void owns_pencil_dense(const owns_pencil *pencil, owns_blend blend, owns_complex *matrix) {
  const size_t size = (size_t)pencil->size;
  memset(matrix, 0, size * size * sizeof *matrix);
  for (int column = 0; column < pencil->size; column++) {
    int row[OWNS_MAX_COLUMN];
    owns_complex value[OWNS_MAX_COLUMN];
    const int count = owns_pencil_column(pencil, blend, column, row, value);
    for (int k = 0; k < count; k++) {
      matrix[(size_t)column * size + (size_t)row[k]] = value[k];
    }
  }
}

owns_status owns_pencil_pattern(owns_context *context, const owns_pencil *pencil,
                                owns_sparse *matrix) {
  const owns_blend blend = owns_blend_at(0);
  *matrix = (owns_sparse){.size = pencil->size};
  OWNS_NEW(context, matrix->start, pencil->size + 1);
  for (int column = 0; column < pencil->size; column++) {
    int row[OWNS_MAX_COLUMN];
    owns_complex value[OWNS_MAX_COLUMN];
    matrix->start[column + 1] =
        matrix->start[column] + owns_pencil_column(pencil, blend, column, row, value);
  }
  OWNS_NEW(context, matrix->row, matrix->start[pencil->size]);
  OWNS_NEW(context, matrix->value, matrix->start[pencil->size]);
  owns_pencil_sparse(pencil, blend, matrix);
  return OWNS_OK;
}

void owns_pencil_sparse(const owns_pencil *pencil, owns_blend blend, owns_sparse *matrix) {
  for (int column = 0; column < pencil->size; column++) {
    const int start = matrix->start[column];
    owns_pencil_column(pencil, blend, column, matrix->row + start, matrix->value + start);
  }
}

int owns_pencil_slot(const owns_pencil *pencil, owns_variable variable) {
  if (variable == OWNS_T) {
    return pencil->block - 1;
  }
  return (int)variable < pencil->block - 1 ? (int)variable : -1;
}

OWNS_INLINE double conjugated(double stored, int equation, int unknown) {
  return owns_is_imaginary(equation, unknown) ? -stored : stored;
}

static void transpose_local(const owns_coefficients *from, owns_coefficients *to) {
  OWNS_UNROLL
  for (int row = 0; row < OWNS_MAX_BLOCK; row++) {
    OWNS_UNROLL
    for (int column = 0; column < OWNS_MAX_BLOCK; column++) {
      to->l[row][column] = conj(from->l[column][row]);
      if (owns_has_a(row, column)) {
        to->a[row][column] = conjugated(from->a[column][row], row, column);
      }
    }
    to->c[row] = from->c[row];
  }
}

OWNS_INLINE void transpose_coupling(const owns_coupling *from, owns_coupling *to) {
  OWNS_UNROLL
  for (int row = 0; row < OWNS_MAX_BLOCK; row++) {
    OWNS_UNROLL
    for (int column = 0; column < OWNS_MAX_BLOCK; column++) {
      if (owns_link(row, column) >= 0) {
        to->l[owns_link(row, column)] = conjugated(from->l[owns_link(column, row)], row, column);
      }
    }
  }
  to->a_uv = from->a_vu;
  to->a_vu = from->a_uv;
}

owns_status owns_pencil_create_adjoint(owns_context *context, const owns_pencil *pencil,
                                       owns_pencil *adjoint) {
  const int points = pencil->grid->points;
  OWNS_TRY(owns_pencil_create(context, pencil->grid, pencil->block, pencil->odd_m, adjoint));
  for (int i = 0; i < points; i++) {
    const int reach = owns_reach_at(points, i);
    transpose_local(&pencil->coefficients[i], &adjoint->coefficients[i]);
    for (int j = i > reach ? i - reach : 0; j <= i + reach && j < points; j++) {
      transpose_coupling(&pencil->coefficients[j].to[i - j + OWNS_REACH],
                         &adjoint->coefficients[i].to[j - i + OWNS_REACH]);
    }
  }
  return OWNS_OK;
}
