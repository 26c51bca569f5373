/* The problem's forcing terms and inlet profile, put on a grid. */
#ifndef OWNS_OPERATOR_FORCING_H
#define OWNS_OPERATOR_FORCING_H

#include "linear/pencil.h"

/* Where one term matters, and how finely it varies. */
typedef struct {
  owns_window box; /* outside it the term is below 1e-6 of its peak */
  double dx, dy;   /* its scales: a Gaussian's width, or the like for a field */
} owns_forcing_extent;

owns_forcing_extent owns_forcing_measure(const owns_forcing *forcing);

/* f += weight times the forcing at x, but for boundary rows. Returns whether it added anything. */
bool owns_forcing_add(const owns_problem *problem, const owns_pencil *pencil, double x,
                      owns_complex weight, owns_complex *f);

/* q = the inlet profile, smoothly interpolated. */
void owns_inlet_profile_sample(const owns_inlet *inlet, const owns_pencil *pencil, owns_complex *q);

#endif
