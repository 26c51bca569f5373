/* How a pencil is stored: one record a point, holding that point's rows of L, A and C.
 *
 * Tables are indexed by variable, [equation][unknown], whether or not the pencil carries w. Where
 * the equations couple w with u or v through a derivative, the coefficient is i times a real
 * number. That number is what is stored, so every table but `l` is real.
 */
#ifndef OWNS_LINEAR_COEFFICIENTS_H
#define OWNS_LINEAR_COEFFICIENTS_H

#include "linear/pencil.h"

enum { OWNS_LINKS = 17 };

/* The terms with y-derivatives, as they couple a point to one point of its stencil. */
typedef struct {
  double a_uv, a_vu;    /* of A: the viscous terms in v_xy and u_xy */
  double l[OWNS_LINKS]; /* of L, placed by owns_link() */
} owns_coupling;

typedef struct {
  owns_complex l[OWNS_UNKNOWNS][OWNS_UNKNOWNS]; /* the terms with no y-derivative */
  double a[OWNS_UNKNOWNS][OWNS_UNKNOWNS];       /* zero unless owns_has_a() */
  double c[OWNS_UNKNOWNS];                      /* C is diagonal */
  owns_coupling to[OWNS_STENCIL];               /* to[k] couples to point i + k - OWNS_REACH */
} owns_coefficients;

/* A vector holds (rho, u, v, T) or (rho, u, v, w, T) point by point. */
struct owns_pencil {
  const owns_section *section;
  int points, block, size; /* `block` is 4 or 5 */
  bool odd_m;
  owns_unknown *unknown;           /* [size] */
  owns_coefficients *coefficients; /* [points] */
};

/* The same records, rounded to single precision. */
typedef struct {
  float a_uv, a_vu, l[OWNS_LINKS];
} owns_single_coupling;

typedef struct {
  float complex l[OWNS_UNKNOWNS][OWNS_UNKNOWNS];
  float a[OWNS_UNKNOWNS][OWNS_UNKNOWNS], c[OWNS_UNKNOWNS];
  owns_single_coupling to[OWNS_STENCIL];
} owns_single_coefficients;

/* The variable in a slot of a point's block. */
OWNS_INLINE int owns_variable_in(int block, int slot) { return slot == block - 1 ? OWNS_T : slot; }

/* The place in owns_coupling.l of an unknown's y-derivatives in an equation, or -1 if it has none.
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

/* Whether an entry of a real table stands for i times itself. */
OWNS_INLINE bool owns_is_imaginary(int equation, int unknown) {
  return (equation == OWNS_W && (unknown == OWNS_U || unknown == OWNS_V)) ||
         (unknown == OWNS_W && (equation == OWNS_U || equation == OWNS_V));
}

/* Whether a coupling has an entry of A there: a_uv or a_vu. */
OWNS_INLINE bool owns_is_cross(int equation, int unknown) {
  return (equation == OWNS_U && unknown == OWNS_V) || (equation == OWNS_V && unknown == OWNS_U);
}

/* How far the stencil of a point may reach. */
OWNS_INLINE int owns_reach_at(int points, int point) {
  const bool closure = point < OWNS_CLOSURE_ROWS || point >= points - OWNS_CLOSURE_ROWS;
  return closure ? OWNS_REACH : OWNS_REACH - 1;
}

/* The pencil of L^H, A^H and C^H, for the lane kernel alone: an open end's rows are no longer
 * empty, as the pattern of a column takes them to be. */
owns_status owns_pencil_create_adjoint(owns_context *context, const owns_pencil *pencil,
                                       owns_pencil *adjoint);

#endif
