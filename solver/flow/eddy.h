/* The mixing-length model of a free shear layer: nu = l^2 S.
 *
 * The shear itself vanishes on an axis, where turbulence does not. So S is the shear of a layer
 * with the flow's own jump, centre and width, spread over the reach of its eddies:
 *
 *     S = jump (g(r - centre) + g(r + centre)) / (reach sqrt(2 pi))
 *     l^2 = width^2 (lone + merging lost g(centre))        g(d) = exp(-d^2 / 2 reach^2)
 *
 * A width is the standard deviation of the squared shear, and `lost` is the share of its excess
 * speed that a jet has lost since its exit. A layer between two streams has no second term in
 * either. */
#ifndef OWNS_FLOW_EDDY_H
#define OWNS_FLOW_EDDY_H

#include "core/context.h"

/* The width of a tanh layer over its momentum thickness: sqrt((pi^2 - 6) / 3). */
#define OWNS_TANH_WIDTH 1.1357
/* In widths. It leaves the viscosity of a developed jet level out to its half-width. */
#define OWNS_EDDY_REACH 1.85
/* Gives a mixing layer's peak stress, a hundredth of the square of its jump. */
#define OWNS_EDDY_LONE 0.165
/* Eddies grow once the core has gone. Gives a developed round jet's U r_half / nu of 35. */
#define OWNS_EDDY_MERGING 0.39
/* 1 / (reach sqrt(2 pi)), in widths. */
#define OWNS_EDDY_PEAK (0.3989422804 / OWNS_EDDY_REACH)

/* In widths: where the fluid is turbulent a third of the time, at 2.4 half-widths of a round jet.
 */
#define OWNS_EDDY_EDGE 3.7

/* The share of the time that it is, so far outside the layer's centre. An eddy viscosity that went
 * on past the turbulence would absorb the sound that runs along it. */
static inline double owns_intermittency(double outside, double width) {
  return exp(-pow(fmax(outside, 0) / (OWNS_EDDY_EDGE * width), 4));
}

static inline double owns_eddy_bump(double distance, double width) {
  const double d = distance / (OWNS_EDDY_REACH * width);
  return exp(-0.5 * d * d);
}

/* nu over the jump in u, at r from the middle of a jet or wake. */
static inline double owns_eddy_of_jet(double centre, double width, double lost, double r) {
  const double length = OWNS_EDDY_LONE + OWNS_EDDY_MERGING * lost * owns_eddy_bump(centre, width);
  return OWNS_EDDY_PEAK * width * length * owns_intermittency(fabs(r) - centre, width) *
         (owns_eddy_bump(r - centre, width) + owns_eddy_bump(r + centre, width));
}

/* The same, at r from the middle of a layer between two streams. */
static inline double owns_eddy_of_layer(double width, double r) {
  return OWNS_EDDY_PEAK * width * OWNS_EDDY_LONE * owns_intermittency(fabs(r), width) *
         owns_eddy_bump(r, width);
}

#endif
