/* How far one field lies from another, in what a job asks for: u_max, its probes and observers. */
#ifndef OWNS_MARCH_GAUGE_H
#define OWNS_MARCH_GAUGE_H

#include "equations/observe.h"
#include "march/march.h"

/* A job's lines are its probes, and then one through each observer. */
owns_probe owns_line_probe(const owns_problem *problem, size_t line);

void owns_extremes_widen(owns_extremes *largest, owns_extremes here);

/* The faintest that a variable is taken to be: a curve below this is measured against it. */
double owns_floor_of(const owns_extremes *largest, owns_variable variable);

typedef struct {
  const owns_march *march;
  int stations;
  size_t lines;
  owns_taps *taps;        /* [lines] */
  int *nearest;           /* [lines] an observer's station */
  owns_complex *readings; /* [stations][1 + lines], of the last field */
} owns_gauge;

owns_status owns_gauge_create(const owns_march *march, const owns_schedule *schedule,
                              owns_gauge *gauge);

/* The largest change since the last field, each curve's over its peak. A state starts every
 * `stride` entries. INFINITY if the field is not finite. */
double owns_gauge_read(owns_gauge *gauge, const owns_complex *field, size_t stride);

#endif
