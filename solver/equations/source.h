/* Sources: whatever stands on the right-hand side, as f in C q'' + A q' = L q + f. */
#ifndef OWNS_EQUATIONS_SOURCE_H
#define OWNS_EQUATIONS_SOURCE_H

#include "equations/system.h"

typedef struct {
  /* f += weight times the source at x. Returns whether it added anything. NULL is no source. */
  bool (*add)(const void *user, const owns_system *system, double x, owns_complex weight,
              owns_complex *f);
  const void *user;
} owns_source;

static inline bool owns_source_add(owns_source source, const owns_system *system, double x,
                                   owns_complex weight, owns_complex *f) {
  const bool added = source.add && source.add(source.user, system, x, weight, f);
  if (added) {
    owns_pencil_keep_parity(system->pencil, f);
  }
  return added;
}

/* For a source's own use: adds to d/dt of a variable at a point or, where a boundary condition
 * holds that variable, to the value at which it is held. */
void owns_source_put(const owns_system *system, int point, owns_variable variable,
                     owns_complex value, owns_complex *f);

/* The problem's forcing terms, which act within the fluid. It borrows the problem. */
owns_source owns_source_of(const owns_problem *problem);

/* Where one term matters, and how finely it varies. */
typedef struct {
  owns_window box; /* outside it the term is below 1e-6 of its peak */
  double dx, dy;   /* its scales: a Gaussian's width, or the like for a field */
  double peak;     /* over the term's amplitude */
} owns_forcing_extent;

owns_forcing_extent owns_forcing_measure(const owns_forcing *forcing);

/* One term, and one variable of an inlet profile, at a point. */
owns_complex owns_forcing_at(const owns_forcing *forcing, double x, double y);
owns_complex owns_inlet_at(const owns_inlet *inlet, owns_variable variable, double y);

/* q = the inlet profile, smoothly interpolated. */
void owns_inlet_sample(const owns_inlet *inlet, const owns_system *system, owns_complex *q);

#endif
