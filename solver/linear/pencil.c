/* A pencil's layout and entries. */
#include "linear/coefficients.h"

owns_status owns_pencil_create(owns_context *context, const owns_section *section, bool with_w,
                               bool odd_m, owns_pencil **pencil) {
  const int points = section->grid.points, block = OWNS_UNKNOWNS - !with_w;
  owns_pencil *made;
  OWNS_NEW(context, made, 1);
  *made = (owns_pencil){section, points, block, block * points, odd_m, NULL, NULL};
  OWNS_NEW(context, made->coefficients, points);
  OWNS_NEW(context, made->unknown, made->size);
  for (int row = 0; row < made->size; row++) {
    made->unknown[row] = (owns_unknown){row / block, owns_variable_in(block, row % block)};
  }
  *pencil = made;
  return OWNS_OK;
}

int owns_pencil_size(const owns_pencil *pencil) { return pencil->size; }

const owns_unknown *owns_pencil_unknowns(const owns_pencil *pencil) { return pencil->unknown; }

int owns_pencil_row(const owns_pencil *pencil, int point, owns_variable variable) {
  const int slot = variable == OWNS_T ? pencil->block - 1 : (int)variable;
  return variable == OWNS_T || slot < pencil->block - 1 ? point * pencil->block + slot : -1;
}

bool owns_pencil_is_odd(const owns_pencil *pencil, owns_variable variable) {
  return pencil->odd_m != (variable == OWNS_V || variable == OWNS_W);
}

/* Whether the rows of point i can involve point j: never at an open end, which holds even rho. */
static bool couples(const owns_pencil *pencil, int i, int j) {
  const int last = pencil->points - 1, low = i < j ? i : j, high = i < j ? j : i;
  if (low < 0 || high > last || (i != j && owns_section_holds(pencil->section, i, OWNS_RHO))) {
    return false;
  }
  const bool closure = high == last || (low == 0 && !pencil->section->grid.mirrored);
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

OWNS_INLINE void column_of(const owns_pencil *pencil, owns_blend blend, int point, int unknown,
                           owns_column *entries) {
  const int block = pencil->block;
  int count = 0;
  for (int i = point - OWNS_REACH; i <= point + OWNS_REACH; i++) {
    if (!couples(pencil, i, point)) {
      continue;
    }
    const owns_coefficients *at = &pencil->coefficients[i];
    const owns_coupling *to = &at->to[point - i + OWNS_REACH];
    OWNS_UNROLL
    for (int equation = 0; equation < OWNS_UNKNOWNS; equation++) {
      const bool linked = owns_link(equation, unknown) >= 0;
      if ((linked || i == point) && (equation != OWNS_W || block == OWNS_UNKNOWNS)) {
        const owns_complex entry = linked ? coupling_entry(to, blend, equation, unknown) : 0;
        entries->row[count] = i * block + (equation == OWNS_T ? block - 1 : equation);
        entries->value[count++] =
            i == point ? entry + local_entry(at, blend, equation, unknown) : entry;
      }
    }
  }
  entries->count = count;
}

void owns_pencil_column(const owns_pencil *pencil, owns_blend blend, int column,
                        owns_column *entries) {
  OWNS_UNROLL
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    if (variable == pencil->unknown[column].variable) {
      column_of(pencil, blend, pencil->unknown[column].point, (int)variable, entries);
    }
  }
}

void owns_pencil_dense(const owns_pencil *pencil, owns_blend blend, owns_complex *matrix) {
  const size_t size = (size_t)pencil->size;
  memset(matrix, 0, size * size * sizeof *matrix);
  for (int column = 0; column < pencil->size; column++) {
    owns_column entries;
    owns_pencil_column(pencil, blend, column, &entries);
    for (int k = 0; k < entries.count; k++) {
      matrix[(size_t)column * size + (size_t)entries.row[k]] = entries.value[k];
    }
  }
}

OWNS_INLINE double conjugated(double stored, int equation, int unknown) {
  return owns_is_imaginary(equation, unknown) ? -stored : stored;
}

static void transpose_local(const owns_coefficients *from, owns_coefficients *to) {
  OWNS_UNROLL
  for (int row = 0; row < OWNS_UNKNOWNS; row++) {
    OWNS_UNROLL
    for (int column = 0; column < OWNS_UNKNOWNS; column++) {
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
  for (int row = 0; row < OWNS_UNKNOWNS; row++) {
    OWNS_UNROLL
    for (int column = 0; column < OWNS_UNKNOWNS; column++) {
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
  const int points = pencil->points;
  *adjoint = *pencil;
  OWNS_NEW(context, adjoint->coefficients, points);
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
