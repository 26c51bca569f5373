/* Where a profile that stops short of its wall would come to rest. */
#ifndef OWNS_FLOWFILE_FIT_ROOT_H
#define OWNS_FLOWFILE_FIT_ROOT_H

#include "flowfile/shape.h"

typedef struct {
  double y;     /* NAN if the profile does not head for zero */
  double model; /* the doubt in y that comes from the curve's shape */
  double noise; /* and the rms doubt that comes from the noise */
} fit_root;

/* From the first points of the line, whose values have this rms noise. */
fit_root fit_find_root(shape_line line, double noise);

#endif
