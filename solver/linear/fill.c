/* From the terms of the equations to the rows of L, A and C. A wide source: see core/simd.h. */
#include "linear/coefficients.h"
#include "linear/terms.h"

enum { N = OWNS_UNKNOWNS };

/* The terms with y-derivatives, as they couple a strip to the points `offset` above. */
typedef struct {
  owns_vec l[OWNS_LINKS], a_uv, a_vu;
} couplings;

OWNS_INLINE void couple(int n, const owns_pencil *pencil, int first, const owns_terms *t,
                        int offset, couplings *to) {
  const owns_grid *grid = &pencil->section->grid;
  const owns_stencils *scalar = OWNS_TILE_AT(grid->abreast[pencil->odd_m], first, double);
  const owns_stencils *vector = OWNS_TILE_AT(grid->abreast[!pencil->odd_m], first, double);
  const int k = offset + OWNS_REACH;
  const owns_vec rho = owns_load(pencil->units.rho + first + offset);
  const owns_vec T = owns_load(pencil->units.T + first + offset);
  OWNS_UNROLL
  for (int column = 0; column < n; column++) {
    const int unknown = owns_variable_in(n, column);
    const owns_stencils *stencil = unknown == OWNS_V || unknown == OWNS_W ? vector : scalar;
    const owns_vec unit = unknown == OWNS_RHO ? rho : unknown == OWNS_T ? T : owns_splat(1);
    const owns_vec d1 = unit * owns_load(stencil->d1[k]), d2 = unit * owns_load(stencil->d2[k]);
    OWNS_UNROLL
    for (int row = 0; row < n; row++) {
      const int equation = owns_variable_in(n, row);
      if (owns_link(equation, unknown) >= 0) {
        const owns_vec slope = d1 * t->y[equation][unknown];
        to->l[owns_link(equation, unknown)] =
            row == column ? slope + d2 * t->yy[unknown] - owns_load(stencil->damping[k]) : slope;
      }
    }
  }
  const owns_vec pressure = t->pressure * owns_load(scalar->d1[k]) * rho * T;
  to->l[owns_link(OWNS_V, OWNS_RHO)] += pressure;
  to->l[owns_link(OWNS_V, OWNS_T)] += pressure;
  to->a_uv = -t->xy * owns_load(vector->d1[k]);
  to->a_vu = -t->xy * owns_load(scalar->d1[k]);
}

OWNS_INLINE void store_own_block(int n, const owns_terms *t, const couplings *own, owns_tile *at) {
  OWNS_UNROLL
  for (int row = 0; row < n; row++) {
    const int e = owns_variable_in(n, row);
    OWNS_UNROLL
    for (int column = 0; column < n; column++) {
      const int u = owns_variable_in(n, column), link = owns_link(e, u);
      const bool imaginary = owns_is_imaginary(e, u);
      owns_store(link >= 0 && !imaginary ? t->q[e][u] + own->l[link] : t->q[e][u], at->re[e][u]);
      if (owns_has_im(n, e, u)) {
        owns_store(link >= 0 && imaginary ? t->iq[e][u] + own->l[link] : t->iq[e][u], at->im[e][u]);
      }
      if (owns_is_cross(e, u)) {
        owns_store((e == OWNS_U ? own->a_uv : own->a_vu) - t->x[e][u], at->a[e][u]);
      } else if (owns_has_a(e, u)) {
        owns_store(-t->x[e][u], at->a[e][u]);
      }
    }
    owns_store(-t->xx[e], at->c[e]);
  }
}

OWNS_INLINE void store_coupling(int n, const couplings *from, owns_coupling *to) {
  OWNS_UNROLL
  for (int row = 0; row < n; row++) {
    OWNS_UNROLL
    for (int column = 0; column < n; column++) {
      const int link = owns_link(owns_variable_in(n, row), owns_variable_in(n, column));
      if (link >= 0) {
        owns_store(from->l[link], to->l[link]);
      }
    }
  }
  owns_store(from->a_uv, to->a_uv);
  owns_store(from->a_vu, to->a_vu);
}

OWNS_INLINE void set(int n, const owns_pencil *pencil, int first, const owns_terms *terms) {
  owns_tile *at = owns_tile_at(pencil, first);
  const int reach = OWNS_REACH - !owns_in_closure(pencil->points, first, OWNS_WIDTH);
  couplings found;
  couple(n, pencil, first, terms, 0, &found);
  store_own_block(n, terms, &found, at);
  for (int offset = -reach; offset <= reach; offset += offset == -1 ? 2 : 1) {
    couple(n, pencil, first, terms, offset, &found);
    store_coupling(n, &found, &at->to[owns_side(offset)]);
  }
}

void OWNS_OWN(owns_pencil_set)(owns_pencil *pencil, int first, const owns_terms *terms) {
  const owns_pencil own = *pencil; /* which no store can change */
  if (own.block == N) {
    set(N, &own, first, terms);
  } else {
    set(N - 1, &own, first, terms);
  }
}
