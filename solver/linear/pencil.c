/* A pencil's layout and entries. */
#include "linear/coefficients.h"

owns_status owns_pencil_create(owns_context *context, const owns_section *section, bool with_w,
                               bool odd_m, owns_kernel kernel, owns_pencil **pencil) {
  const int points = section->grid.points, block = OWNS_UNKNOWNS - !with_w;
  owns_pencil *made;
  OWNS_NEW(context, made, 1);
  *made = (owns_pencil){.section = section,
                        .points = points,
                        .block = block,
                        .size = block * points,
                        .odd_m = odd_m,
                        .kernel = owns_kernel_for(kernel)};
  const int padded = owns_tile_count(points) + 2;
  OWNS_NEW(context, made->tiles, padded);
  OWNS_NEW(context, made->units.rho, padded * OWNS_TILE);
  OWNS_NEW(context, made->units.T, padded * OWNS_TILE);
  made->tiles++;
  made->units = (owns_units){made->units.rho + OWNS_TILE, made->units.T + OWNS_TILE};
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

int owns_pencil_stride(const owns_pencil *pencil) { return pencil->block; }

bool owns_pencil_is_odd(const owns_pencil *pencil, owns_variable variable) {
  return pencil->odd_m != (variable == OWNS_V || variable == OWNS_W);
}

void owns_pencil_set_parity(owns_pencil *pencil, int parity) { pencil->parity = parity; }

void owns_pencil_keep_parity(const owns_pencil *pencil, owns_complex *q) {
  for (int i = 0; 2 * i < pencil->points && pencil->parity != 0; i++) {
    owns_complex *own = q + (ptrdiff_t)i * pencil->block;
    owns_complex *image = q + (ptrdiff_t)(pencil->points - 1 - i) * pencil->block;
    for (int slot = 0; slot < pencil->block; slot++) {
      const double sign = slot == OWNS_V ? -pencil->parity : pencil->parity;
      own[slot] = (own[slot] + sign * image[slot]) / 2;
      image[slot] = sign * own[slot];
    }
  }
}

owns_kernel owns_pencil_kernel(const owns_pencil *pencil) { return pencil->kernel; }

owns_units owns_pencil_units(owns_pencil *pencil) { return pencil->units; }

void owns_pencil_hold(owns_pencil *pencil, int point, owns_variable variable, bool slope) {
  const int held = (int)variable;
  const double *unit = held == OWNS_RHO ? pencil->units.rho
                       : held == OWNS_T ? pencil->units.T
                                        : NULL;
  owns_tile *at = owns_tile_at(pencil, point);
  at->c[held][0] = 0;
  for (int unknown = 0; unknown < OWNS_UNKNOWNS; unknown++) {
    at->re[held][unknown][0] = at->im[held][unknown][0] = at->a[held][unknown][0] = 0;
  }
  for (int offset = -OWNS_REACH; offset <= OWNS_REACH; offset++) {
    const double d1 = pencil->section->grid.even[point].d1[offset + OWNS_REACH];
    const double weight = slope ? d1 * (unit ? unit[point + offset] : 1) : offset == 0;
    if (offset == 0) {
      at->re[held][held][0] = weight;
      continue;
    }
    owns_coupling *to = &at->to[owns_side(offset)];
    for (int unknown = 0; unknown < OWNS_UNKNOWNS; unknown++) {
      if (owns_link(held, unknown) >= 0) {
        to->l[owns_link(held, unknown)][0] = unknown == held ? weight : 0;
      }
    }
    to->a_uv[0] = held == OWNS_U ? 0 : to->a_uv[0];
    to->a_vu[0] = held == OWNS_V ? 0 : to->a_vu[0];
  }
}

void owns_pencil_apply_many(const owns_pencil *pencil, int count, const owns_product *products) {
  OWNS_CHOOSE(pencil->kernel, owns_pencil_multiply)(pencil, false, count, products);
}

void owns_pencil_apply_many_adjoint(const owns_pencil *pencil, int count,
                                    const owns_product *products) {
  OWNS_CHOOSE(pencil->kernel, owns_pencil_multiply)(pencil, true, count, products);
}

void owns_pencil_apply(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                       owns_complex *out) {
  owns_pencil_apply_many(pencil, 1, &(owns_product){blend, in, out});
}

void owns_pencil_apply_adjoint(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                               owns_complex *out) {
  owns_pencil_apply_many_adjoint(pencil, 1, &(owns_product){blend, in, out});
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

OWNS_INLINE owns_complex own_entry(const owns_tile *at, owns_blend blend, int equation,
                                   int unknown) {
  const owns_complex entry =
      blend.l * CMPLX(at->re[equation][unknown][0], at->im[equation][unknown][0]) +
      scaled(blend.a, at->a[equation][unknown][0], equation, unknown);
  return equation == unknown ? entry + blend.c * at->c[equation][0] : entry;
}

OWNS_INLINE owns_complex coupling_entry(const owns_coupling *to, owns_blend blend, int equation,
                                        int unknown) {
  const owns_complex entry =
      scaled(blend.l, to->l[owns_link(equation, unknown)][0], equation, unknown);
  const double cross = equation == OWNS_U ? to->a_uv[0] : to->a_vu[0];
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
    const owns_tile *at = owns_tile_at(pencil, i);
    OWNS_UNROLL
    for (int equation = 0; equation < OWNS_UNKNOWNS; equation++) {
      const bool linked = owns_link(equation, unknown) >= 0;
      if ((linked || i == point) && (equation != OWNS_W || block == OWNS_UNKNOWNS)) {
        entries->row[count] = i * block + (equation == OWNS_T ? block - 1 : equation);
        entries->value[count++] =
            i == point ? own_entry(at, blend, equation, unknown)
                       : coupling_entry(&at->to[owns_side(point - i)], blend, equation, unknown);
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
