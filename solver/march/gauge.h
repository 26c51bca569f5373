/* How far one field lies from another, in what a job asks for: u_max, its probes and observers. */
#ifndef OWNS_MARCH_GAUGE_H
#define OWNS_MARCH_GAUGE_H

#include "equations/observe.h"
#include "march/projection.h"

/* A job's lines are its probes, and then one through each observer. Its outputs are u_max, and then
 * those. */
enum { OWNS_MAX_OUTPUTS = 1 + OWNS_MAX_PROBES + OWNS_MAX_OBSERVERS };

/* A far observer's line is held to the grid. */
owns_probe owns_line_probe(const owns_problem *problem, size_t line);
owns_taps owns_line_taps(const owns_problem *problem, const owns_grid *grid, size_t line);

/* Whether u_max is to meet the tolerance too. */
bool owns_asks_amplitude(const owns_problem *problem);

void owns_extremes_widen(owns_extremes *largest, owns_extremes here);

/* The faintest that a variable is taken to be: a curve below this is measured against it. */
double owns_floor_of(const owns_extremes *largest, owns_variable variable);

/* The same for observer k. `spreading` is as in owns_far. */
double owns_observer_floor(const owns_problem *problem, const double *spreading,
                           const owns_extremes *largest, size_t k);

/* The loudest of the observers that share the group and variable of observer k. */
double owns_loudest(const owns_problem *problem, const owns_complex *heard, size_t k);

typedef struct {
  const owns_march *march;
  const owns_projection *projection;
  int stations;
  owns_taps *taps;              /* [lines] */
  int *nearest;                 /* [observer_count] a near one's station */
  owns_complex *readings;       /* [stations][1 + probe_count], of the last field */
  owns_complex *heard, *before; /* [observer_count], of that and of the one before */
  double *change;               /* [outputs] from one to the other, each over its peak */
  double worst; /* of those that are asked for; INFINITY if the field is not finite */
} owns_gauge;

owns_status owns_gauge_create(const owns_march *march, const owns_projection *projection,
                              owns_gauge *gauge);

/* A state starts every `stride` entries. */
owns_status owns_gauge_read(owns_gauge *gauge, const owns_complex *field, size_t stride);

#endif
