/* Stations between those of a march whose steps are too long to plot, or to interpolate.
 *
 * They come from the nearest few, by the trigonometric polynomial whose wavenumbers span those of
 * the strong waves. That is exact across the band, where Lagrange's is exact at its centre. q'
 * would seem to help, but where no equation has it, as for the pressure on a wall, it is mostly
 * noise.
 */
#ifndef OWNS_MARCH_BETWEEN_H
#define OWNS_MARCH_BETWEEN_H

#include "march/march.h"

enum { OWNS_BLEND_STATIONS = 8 };

/* q is the sum of these times q at the stations from `first`. */
typedef struct {
  int first, count;
  owns_complex weight[OWNS_BLEND_STATIONS];
} owns_between;

/* The equal parts that a step is shown in: 1 if the user gave the steps. */
int owns_step_parts(const owns_march *march, const owns_step *step);

/* For an x within step n, of which so many have been `taken`. */
owns_between owns_between_at(const owns_march *march, const owns_step *step, int taken, int n,
                             double x);

/* The same, for waves whose wavenumbers lie from `low` to `high`. */
owns_between owns_between_within(const owns_march *march, const owns_step *step, int taken, int n,
                                 double x, double low, double high);

#endif
