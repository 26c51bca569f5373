/* Stations between those of a march whose steps are too long to plot, or to interpolate.
 *
 * They come from a polynomial through the nearest few, with the middle wavenumber of the strong
 * waves taken out. Two ways it is Hermite's, through q and q'. One way it is Lagrange's: there q'
 * lacks what the filter does, and the inlet's own station has waves that no other has.
 */
#ifndef OWNS_MARCH_BETWEEN_H
#define OWNS_MARCH_BETWEEN_H

#include "march/march.h"

enum { OWNS_BLEND_STATIONS = 6 };

/* q is the sum of these times q and q' at the stations from `first`. */
typedef struct {
  int first, count;
  owns_complex of_q[OWNS_BLEND_STATIONS], of_dq[OWNS_BLEND_STATIONS];
} owns_between;

/* The equal parts that a step is shown in: 1 if the user gave the steps. */
int owns_step_parts(const owns_march *march, const owns_step *step);

/* For an x within step n, of which so many have been `taken`. */
owns_between owns_between_at(const owns_march *march, const owns_step *step, int taken, int n,
                             double x);

#endif
