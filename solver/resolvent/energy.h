/* Chu's energy within a window. An edge may fall between points: each point counts by the share of
 * its cell that is inside, so a gain varies smoothly with the window and with the grid. */
#ifndef OWNS_RESOLVENT_ENERGY_H
#define OWNS_RESOLVENT_ENERGY_H

#include "operator/system.h"

/* The integral over [low, high] of the hat function of node k. The nodes ascend or descend, and a
 * NAN bound is open. */
double owns_hat_integral(int count, const double *node, int k, double low, double high);

/* weight[row], such that sum weight |q|^2 is the energy in the window over this length of x. Both
 * functions move the system's mean flow to x, and leave its pencil to be frozen again. */
void owns_response_weights(owns_system *system, owns_window window, double x, double length,
                           double *weight);

/* scale[row], such that f = scale g has the energy sum |g|^2 per unit of x and lies in the window.
 * A boundary condition takes no forcing. */
void owns_forcing_scales(owns_system *system, owns_window window, double x, double *scale);

#endif
