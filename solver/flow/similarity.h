/* The compressible flat-plate boundary layer as a function of Y = y sqrt(reynolds / x):
 *
 *     F' = u / T        mu u' = stress        stress' = -F u' / 2
 *     mu T' = Pr heat   heat' = -F T' / 2 - (gamma - 1) M^2 (1 + W^2) stress u'
 *
 * F is the stream function. On a swept plate w = W u, which only adds to the dissipation.
 */
#ifndef OWNS_FLOW_SIMILARITY_H
#define OWNS_FLOW_SIMILARITY_H

#include "flow/flow.h"

enum { OWNS_PLATE_F, OWNS_PLATE_U, OWNS_PLATE_STRESS, OWNS_PLATE_T, OWNS_PLATE_HEAT };
enum { OWNS_PLATE_UNKNOWNS = 5 };

typedef struct {
  double Y;
  double value[OWNS_PLATE_UNKNOWNS], slope[OWNS_PLATE_UNKNOWNS];
} owns_similarity_node;

typedef struct {
  int nodes;
  owns_similarity_node *node; /* from the wall to where the free stream is met to rounding */
} owns_similarity;

/* Solves by shooting. Cubic Hermite interpolation between the nodes is good to about 1e-8. */
owns_status owns_similarity_solve(owns_context *context, const owns_flow_spec *spec,
                                  const owns_gas *gas, owns_similarity *solution);

#endif
