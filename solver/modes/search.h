/* The modes near a set of shifts, from one batch of solves. */
#ifndef OWNS_MODES_SEARCH_H
#define OWNS_MODES_SEARCH_H

#include "modes/modes.h"

typedef struct {
  int count;
  owns_complex alpha[OWNS_MAX_ORDER];
  double residual[OWNS_MAX_ORDER]; /* about the distance of alpha from an eigenvalue */
} owns_ritz;

typedef struct {
  int count;
  const owns_complex *shift;
  double low, high;
  /* Whether an estimate is worth the solve that gives its shape. */
  bool (*wanted)(const void *user, owns_complex alpha, double residual);
  const void *user;
} owns_search;

/* Estimates the eigenvalues that the shifts lie among. Modes are weighed by their energy between
 * y = low and high, which keeps the far field's continuous spectrum from crowding out the rest.
 * `shapes` has room for count - 1 vectors and receives each estimate's. */
owns_status owns_modes_search(owns_system *system, const owns_search *request, owns_ritz *ritz,
                              owns_complex *shapes);

#endif
