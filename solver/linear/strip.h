/* A strip is OWNS_WIDTH points of a tile, one to a lane. These read its rows of L, A and C, or
 * those of their conjugate transposes. */
#ifndef OWNS_LINEAR_STRIP_H
#define OWNS_LINEAR_STRIP_H

#include "linear/coefficients.h"

typedef struct {
  int block; /* this and `adjoint` are known when compiling */
  bool adjoint;
  const owns_pencil *pencil;
  int first; /* point */
} owns_strip;

OWNS_INLINE const owns_tile *owns_strip_tile(owns_strip s) {
  return owns_tile_at(s.pencil, s.first);
}

OWNS_INLINE owns_vec owns_strip_re(owns_strip s, int equation, int unknown) {
  const owns_tile *at = owns_strip_tile(s);
  return owns_load(s.adjoint ? at->re[unknown][equation] : at->re[equation][unknown]);
}

OWNS_INLINE owns_vec owns_strip_im(owns_strip s, int equation, int unknown) {
  const owns_tile *at = owns_strip_tile(s);
  return s.adjoint ? -owns_load(at->im[unknown][equation]) : owns_load(at->im[equation][unknown]);
}

OWNS_INLINE owns_vec owns_strip_a(owns_strip s, int equation, int unknown) {
  const owns_tile *at = owns_strip_tile(s);
  const owns_vec a = owns_load(s.adjoint ? at->a[unknown][equation] : at->a[equation][unknown]);
  return s.adjoint && owns_is_imaginary(equation, unknown) ? -a : a;
}

OWNS_INLINE const double *owns_coupling_entry(const owns_coupling *to, bool of_a, int equation,
                                              int unknown) {
  return !of_a ? to->l[owns_link(equation, unknown)] : equation == OWNS_U ? to->a_uv : to->a_vu;
}

/* An entry of A or of L in the coupling to the points `offset` above. An adjoint's belongs to those
 * points, which straddle two strips. */
OWNS_INLINE owns_vec owns_strip_coupling(owns_strip s, int offset, bool of_a, int equation,
                                         int unknown) {
  if (!s.adjoint) {
    return owns_load(
        owns_coupling_entry(&owns_strip_tile(s)->to[owns_side(offset)], of_a, equation, unknown));
  }
  const int by = (offset + OWNS_TILE) % OWNS_WIDTH;
  owns_vec part[2];
  OWNS_UNROLL
  for (int k = 0; k < 2; k++) {
    const owns_tile *at = owns_tile_at(s.pencil, s.first + offset - by + k * OWNS_WIDTH);
    part[k] = owns_load(owns_coupling_entry(&at->to[owns_side(-offset)], of_a, unknown, equation));
  }
  const owns_vec entry = owns_slide(part[0], part[1], by);
  return owns_is_imaginary(equation, unknown) ? -entry : entry;
}

/* Whether the strip has a coupling to the points `offset` above. */
OWNS_INLINE bool owns_strip_reaches(owns_strip s, int offset) {
  return offset != 0 && ((offset < OWNS_REACH && offset > -OWNS_REACH) ||
                         owns_in_closure(s.pencil->points, s.first, OWNS_WIDTH));
}

#endif
