/* How a pencil is stored: in tiles of OWNS_TILE points, each holding their rows of L, A and C.
 *
 * One coefficient of a tile's points fills a cache line. So the operator and the products take a
 * vector of points at a time, and the entries that a pencil does not use are never fetched.
 *
 * Tables are indexed by variable, [equation][unknown], whether or not the pencil carries w. Where
 * the equations couple w with u or v through a derivative, the coefficient is i times a real
 * number, and that number is what is stored.
 */
#ifndef OWNS_LINEAR_COEFFICIENTS_H
#define OWNS_LINEAR_COEFFICIENTS_H

#include "core/simd.h"
#include "linear/pencil.h"

enum { OWNS_TILE = OWNS_WIDEST, OWNS_LINKS = 17 };

/* A coupling holds the terms with y-derivatives that join a point to one other of its stencil: a_uv
 * and a_vu of A, which are the viscous terms in v_xy and u_xy, and those of L by owns_link().
 *
 * A tile holds the block of each point on itself: L as `re` and `im`, A, and C, which is diagonal.
 * Its couplings are placed by owns_side(). */
#define OWNS_TILE_TYPES(real, coupling, tile)                                                      \
  typedef struct {                                                                                 \
    real a_uv[OWNS_TILE], a_vu[OWNS_TILE], l[OWNS_LINKS][OWNS_TILE];                               \
  } coupling; /* NOLINT(bugprone-macro-parentheses): a type's name */                              \
  typedef struct {                                                                                 \
    real re[OWNS_UNKNOWNS][OWNS_UNKNOWNS][OWNS_TILE], im[OWNS_UNKNOWNS][OWNS_UNKNOWNS][OWNS_TILE]; \
    real a[OWNS_UNKNOWNS][OWNS_UNKNOWNS][OWNS_TILE], c[OWNS_UNKNOWNS][OWNS_TILE];                  \
    coupling to[OWNS_STENCIL - 1];                                                                 \
  } tile /* NOLINT(bugprone-macro-parentheses) */

OWNS_TILE_TYPES(double, owns_coupling, owns_tile);
OWNS_TILE_TYPES(float, owns_single_coupling, owns_single_tile);

/* A vector holds (rho, u, v, T) or (rho, u, v, w, T) point by point. */
struct owns_pencil {
  const owns_section *section;
  int points, block, size; /* `block` is 4 or 5 */
  bool odd_m;
  int parity;            /* as for owns_pencil_set_parity */
  owns_kernel kernel;    /* whose instructions build and multiply it */
  owns_unknown *unknown; /* [size] */
  owns_tile *tiles;      /* with one of zeros on each side */
  owns_units units;
};

OWNS_INLINE int owns_tile_count(int points) { return (points + OWNS_TILE - 1) / OWNS_TILE; }

/* The tile of a point, from -OWNS_TILE on, moved along so that element 0 of each coefficient is
 * that point's. */
OWNS_INLINE size_t owns_tile_offset(int point, size_t tile_bytes, size_t number_bytes) {
  const size_t place = (size_t)point + OWNS_TILE;
  return (place / OWNS_TILE - 1) * tile_bytes + place % OWNS_TILE * number_bytes;
}
#define OWNS_TILE_AT(tiles, point, real)                                                           \
  ((__typeof__(&*(tiles)))((char *)(tiles) +                                                       \
                           (ptrdiff_t)owns_tile_offset((point), sizeof *(tiles), sizeof(real))))

OWNS_INLINE owns_tile *owns_tile_at(const owns_pencil *pencil, int point) {
  return OWNS_TILE_AT(pencil->tiles, point, double);
}

/* The place in a tile's `to` of the coupling to the point `offset` above. */
OWNS_INLINE int owns_side(int offset) { return offset < 0 ? -2 * offset - 2 : 2 * offset - 1; }

/* The variable in a slot of a point's block. */
OWNS_INLINE int owns_variable_in(int block, int slot) { return slot == block - 1 ? OWNS_T : slot; }

/* The place in a coupling's `l` of an unknown's y-derivatives in an equation, or -1 if it has none.
 * The pattern is symmetric, so an adjoint is stored in the same way. Those of w come last. */
OWNS_INLINE int owns_link(int equation, int unknown) {
  static const int place[OWNS_UNKNOWNS][OWNS_UNKNOWNS] = {{0, -1, 1, -1, -1},
                                                          {-1, 2, 3, -1, 4},
                                                          {5, 6, 7, 12, 8},
                                                          {-1, -1, 13, 14, 15},
                                                          {-1, 9, 10, 16, 11}};
  return place[equation][unknown];
}

/* Whether an unknown's x-derivative appears in an equation. This too is symmetric. */
OWNS_INLINE bool owns_has_a(int equation, int unknown) {
  static const bool present[OWNS_UNKNOWNS][OWNS_UNKNOWNS] = {
      {1, 1, 0, 0, 0}, {1, 1, 1, 1, 1}, {0, 1, 1, 0, 1}, {0, 1, 0, 1, 1}, {0, 1, 1, 1, 1}};
  return present[equation][unknown];
}

/* Whether `im` may be other than zero. Without w, only i omega is imaginary. */
OWNS_INLINE bool owns_has_im(int block, int equation, int unknown) {
  return block == OWNS_UNKNOWNS || equation == unknown;
}

/* Whether an entry of `a` or of a coupling stands for i times itself. */
OWNS_INLINE bool owns_is_imaginary(int equation, int unknown) {
  return (equation == OWNS_W && (unknown == OWNS_U || unknown == OWNS_V)) ||
         (unknown == OWNS_W && (equation == OWNS_U || equation == OWNS_V));
}

/* Whether a coupling has an entry of A there: a_uv or a_vu. */
OWNS_INLINE bool owns_is_cross(int equation, int unknown) {
  return (equation == OWNS_U && unknown == OWNS_V) || (equation == OWNS_V && unknown == OWNS_U);
}

/* Whether any of `count` points from `first` is in a closure, where stencils reach furthest. */
OWNS_INLINE bool owns_in_closure(int points, int first, int count) {
  return first < OWNS_CLOSURE_ROWS || first + count > points - OWNS_CLOSURE_ROWS;
}

/* apply.c */
typedef void owns_multiply_fn(const owns_pencil *pencil, bool adjoint, int count,
                              const owns_product *products);
owns_multiply_fn OWNS_EACH(owns_pencil_multiply);

#endif
