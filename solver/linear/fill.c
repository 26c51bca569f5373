/* From the terms of the equations at a point to that point's rows of L, A and C. */
#include "linear/coefficients.h"

enum { N = OWNS_UNKNOWNS };

static double unit_of(const owns_units *units, int variable) {
  return variable == OWNS_RHO ? units->rho : variable == OWNS_T ? units->T : 1;
}

/* Weight k of the stencils of rho, u and T (`scalar`) and of v and w (`vector`). */
OWNS_INLINE void store_coupling(const owns_terms *t, const owns_stencil *scalar,
                                const owns_stencil *vector, int k, const owns_units *there,
                                owns_coupling *restrict to) {
  OWNS_UNROLL
  for (int unknown = 0; unknown < N; unknown++) {
    const owns_stencil *stencil = unknown == OWNS_V || unknown == OWNS_W ? vector : scalar;
    const double unit = unit_of(there, unknown);
    const double d1 = unit * stencil->d1[k], d2 = unit * stencil->d2[k];
    OWNS_UNROLL
    for (int equation = 0; equation < N; equation++) {
      if (owns_link(equation, unknown) >= 0) {
        const double first = d1 * t->y[equation][unknown];
        to->l[owns_link(equation, unknown)] =
            equation == unknown ? first + d2 * t->yy[unknown] - stencil->damping[k] : first;
      }
    }
  }
  const double pressure = t->pressure * scalar->d1[k] * there->rho * there->T;
  to->l[owns_link(OWNS_V, OWNS_RHO)] += pressure;
  to->l[owns_link(OWNS_V, OWNS_T)] += pressure;
  to->a_uv = -t->xy * vector->d1[k];
  to->a_vu = -t->xy * scalar->d1[k];
}

void owns_pencil_set(owns_pencil *pencil, int point, const owns_terms *terms,
                     const owns_units *units) {
  const owns_grid *grid = &pencil->section->grid;
  owns_coefficients *restrict row = &pencil->coefficients[point];
  OWNS_UNROLL
  for (int equation = 0; equation < N; equation++) {
    OWNS_UNROLL
    for (int unknown = 0; unknown < N; unknown++) {
      row->l[equation][unknown] = terms->q[equation][unknown];
      if (owns_has_a(equation, unknown)) {
        row->a[equation][unknown] = -terms->x[equation][unknown];
      }
    }
    row->c[equation] = -terms->xx[equation];
  }
  const owns_stencil *scalar = pencil->odd_m ? &grid->odd[point] : &grid->even[point];
  const owns_stencil *vector = pencil->odd_m ? &grid->even[point] : &grid->odd[point];
  const int reach = owns_reach_at(grid->points, point);
  for (int j = point > reach ? point - reach : 0; j <= point + reach && j < grid->points; j++) {
    const int k = j - point + OWNS_REACH;
    store_coupling(terms, scalar, vector, k, &units[j], &row->to[k]);
  }
}

void owns_pencil_hold(owns_pencil *pencil, int point, owns_variable variable,
                      const owns_units *units) {
  const int held = (int)variable;
  owns_coefficients *row = &pencil->coefficients[point];
  row->c[held] = 0;
  for (int unknown = 0; unknown < N; unknown++) {
    row->l[held][unknown] = unknown == held && !units;
    row->a[held][unknown] = 0;
  }
  for (int k = 0; k < OWNS_STENCIL; k++) {
    const double d1 = pencil->section->grid.even[point].d1[k];
    for (int unknown = 0; unknown < N; unknown++) {
      if (owns_link(held, unknown) >= 0) {
        row->to[k].l[owns_link(held, unknown)] =
            unknown == held && units && d1 != 0 ? d1 * unit_of(&units[point + k - OWNS_REACH], held)
                                                : 0;
      }
    }
    row->to[k].a_uv = variable == OWNS_U ? 0 : row->to[k].a_uv;
    row->to[k].a_vu = variable == OWNS_V ? 0 : row->to[k].a_vu;
  }
}
