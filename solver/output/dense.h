/* Records a walk with stations between its own (march/between.h), holding only the last few. */
#ifndef OWNS_OUTPUT_DENSE_H
#define OWNS_OUTPUT_DENSE_H

#include "march/between.h"
#include "output/record.h"

enum { OWNS_HELD_STATIONS = 2 * OWNS_BLEND_STATIONS - 2 };

typedef struct {
  owns_recorder *recorder;
  bool passes;                             /* the walk's own stations are all that is wanted */
  int shown;                               /* the steps that have been recorded */
  owns_complex *state[OWNS_HELD_STATIONS]; /* of station n, at n modulo that */
  owns_complex *q;
} owns_dense;

/* Records the station where the walk starts. */
owns_status owns_dense_start(owns_recorder *recorder, const owns_walk *walk, owns_dense *dense);

/* Takes the station that it has come to. Its record follows a few steps later, or when it arrives.
 */
owns_status owns_dense_record(owns_dense *dense, const owns_walk *walk);

#endif
