/* Products of a pencil, or of its adjoint, with a vector. */
#include "linear/coefficients.h"

/* A complex number in one register, so that a real coefficient costs one product. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

OWNS_INLINE pair load(const owns_complex *from) {
  pair z;
  memcpy(&z, from, sizeof z);
  return z;
}

OWNS_INLINE pair times_i(pair z) { return (pair){-z[1], z[0]}; }

OWNS_INLINE pair times(owns_complex factor, pair z) {
  return creal(factor) * z + cimag(factor) * times_i(z);
}

/* The shape of a product, known when compiling. */
typedef struct {
  int block;
  bool adjoint;
} product;

/* The entry that takes slot `from` of the input to slot `to` of the output. */
typedef struct {
  int equation, unknown;
} entry;

OWNS_INLINE entry entry_for(product p, int to, int from) {
  const int out = owns_variable_in(p.block, to), in = owns_variable_in(p.block, from);
  return p.adjoint ? (entry){in, out} : (entry){out, in};
}

OWNS_INLINE pair times_stored(product p, entry e, double stored, pair z) {
  if (owns_is_imaginary(e.equation, e.unknown)) {
    return (p.adjoint ? -stored : stored) * times_i(z);
  }
  return stored * z;
}

/* The coupling that takes point j of the input to point i of the output. */
OWNS_INLINE const owns_coupling *coupling(product p, const owns_pencil *pencil, int i, int j) {
  return p.adjoint ? &pencil->coefficients[j].to[i - j + OWNS_REACH]
                   : &pencil->coefficients[i].to[j - i + OWNS_REACH];
}

/* The points first .. last that the rows of one point involve. */
typedef struct {
  int point, first, last;
} span;

/* The terms of L, or of A, that have no y-derivative. */
OWNS_INLINE void add_local(product p, bool of_l, const owns_coefficients *at,
                           const owns_complex *in, pair *sum) {
  OWNS_UNROLL
  for (int from = 0; from < p.block; from++) {
    const pair z = load(&in[from]);
    OWNS_UNROLL
    for (int to = 0; to < p.block; to++) {
      const entry e = entry_for(p, to, from);
      if (of_l) {
        const owns_complex l = at->l[e.equation][e.unknown];
        sum[to] += times(p.adjoint ? conj(l) : l, z);
      } else if (owns_has_a(e.equation, e.unknown)) {
        sum[to] += times_stored(p, e, at->a[e.equation][e.unknown], z);
      }
    }
  }
}

OWNS_INLINE void add_l(product p, const owns_pencil *pencil, span s, const owns_complex *in,
                       pair *sum) {
  add_local(p, true, &pencil->coefficients[s.point], in + s.point * p.block, sum);
  for (int j = s.first; j <= s.last; j++) {
    const owns_coupling *link = coupling(p, pencil, s.point, j);
    OWNS_UNROLL
    for (int from = 0; from < p.block; from++) {
      const pair z = load(&in[j * p.block + from]);
      OWNS_UNROLL
      for (int to = 0; to < p.block; to++) {
        const entry e = entry_for(p, to, from);
        const int place = owns_link(e.equation, e.unknown);
        if (place >= 0) {
          sum[to] += times_stored(p, e, link->l[place], z);
        }
      }
    }
  }
}

OWNS_INLINE void add_a(product p, const owns_pencil *pencil, span s, const owns_complex *in,
                       pair *sum) {
  add_local(p, false, &pencil->coefficients[s.point], in + s.point * p.block, sum);
  for (int j = s.first; j <= s.last; j++) {
    const owns_coupling *link = coupling(p, pencil, s.point, j);
    sum[OWNS_U] += (p.adjoint ? link->a_vu : link->a_uv) * load(&in[j * p.block + OWNS_V]);
    sum[OWNS_V] += (p.adjoint ? link->a_uv : link->a_vu) * load(&in[j * p.block + OWNS_U]);
  }
}

OWNS_INLINE void apply(product p, const owns_pencil *pencil, owns_blend blend,
                       const owns_complex *in, owns_complex *out) {
  const int points = pencil->points;
  const bool has_l = blend.l != 0, has_a = blend.a != 0, has_c = blend.c != 0;
  for (int i = 0; i < points; i++) {
    const int reach = owns_reach_at(points, i);
    const span s = {i, i > reach ? i - reach : 0, i + reach < points ? i + reach : points - 1};
    pair l[OWNS_UNKNOWNS] = {{0}}, a[OWNS_UNKNOWNS] = {{0}};
    if (has_l) {
      add_l(p, pencil, s, in, l);
    }
    if (has_a) {
      add_a(p, pencil, s, in, a);
    }
    OWNS_UNROLL
    for (int slot = 0; slot < p.block; slot++) {
      pair sum = has_l ? times(blend.l, l[slot]) : l[slot];
      if (has_a) {
        sum += times(blend.a, a[slot]);
      }
      if (has_c) {
        const double c = pencil->coefficients[i].c[owns_variable_in(p.block, slot)];
        sum += times(blend.c, c * load(&in[i * p.block + slot]));
      }
      memcpy(&out[i * p.block + slot], &sum, sizeof sum);
    }
  }
}

void owns_pencil_apply(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                       owns_complex *out) {
  if (pencil->block == 4) {
    apply((product){4, false}, pencil, blend, in, out);
  } else {
    apply((product){5, false}, pencil, blend, in, out);
  }
}

void owns_pencil_apply_adjoint(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                               owns_complex *out) {
  const owns_blend conjugate = {conj(blend.l), conj(blend.a), conj(blend.c)};
  if (pencil->block == 4) {
    apply((product){4, true}, pencil, conjugate, in, out);
  } else {
    apply((product){5, true}, pencil, conjugate, in, out);
  }
}

void owns_pencil_apply_many(const owns_pencil *pencil, int count, const owns_product *products) {
  for (int k = 0; k < count; k++) {
    owns_pencil_apply(pencil, products[k].blend, products[k].in, products[k].out);
  }
}

void owns_pencil_apply_many_adjoint(const owns_pencil *pencil, int count,
                                    const owns_product *products) {
  for (int k = 0; k < count; k++) {
    owns_pencil_apply_adjoint(pencil, products[k].blend, products[k].in, products[k].out);
  }
}
