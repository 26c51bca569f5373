/* One schedule, walked down and back. A field holds the state at each of its stations in turn.
 *
 * Each pass replaces the waves that go its way, and the solution of the full equations is the field
 * that neither changes. Nothing comes in at the ends but the inlet's wave, so they need no sponge.
 * For a one-way march there is only the way down, and it replaces everything.
 */
#ifndef OWNS_MARCH_SHUTTLE_H
#define OWNS_MARCH_SHUTTLE_H

#include "march/marcher.h"

typedef enum { OWNS_DOWN, OWNS_BACK, OWNS_WAYS } owns_way;

typedef struct {
  const owns_march *march;
  int steps;
  owns_step *step[OWNS_WAYS]; /* [steps], each in the order that it is taken */
  owns_rule *rule[OWNS_WAYS];
  size_t stride, length; /* of a state, and of a field */
  owns_marcher marcher;
  double progress; /* to report meanwhile */
  /* Where trapped sound turns round in a subsonic core, it may go to and fro many times, and small
   * changes can hide a large error. GMRES must then bring its residual to this; else it is
   * INFINITY.
   */
  double most_residual;
} owns_shuttle;

/* Why round trips may not converge, for the user. */
extern const char owns_unconverged_reason[];

/* Borrows a schedule, gives filters to the steps that have none, and lays the way back. */
owns_status owns_shuttle_create(const owns_march *march, const owns_schedule *schedule,
                                owns_shuttle *shuttle);

/* What drives a pass. Any part may be NULL. */
typedef struct {
  const owns_complex *inlet; /* a state */
  owns_source source;
  const owns_complex *nodes; /* [steps][OWNS_NODES][size]: a source that may jump at the stations */
} owns_drive;

/* Changes the field in place. */
owns_status owns_shuttle_pass(owns_shuttle *shuttle, owns_way way, owns_drive drive,
                              owns_complex *field);

/* Its conjugate transpose, which adds the part of the source to `nodes` unless that is NULL. */
owns_status owns_shuttle_pass_back(owns_shuttle *shuttle, owns_way way, owns_complex *field,
                                   owns_complex *nodes);

#endif
