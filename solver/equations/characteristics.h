/* The inviscid characteristics along x: sound each way, vorticity and entropy. A vector of them is
 * laid out as one of the variables is, each wave in the place of a variable. */
#ifndef OWNS_EQUATIONS_CHARACTERISTICS_H
#define OWNS_EQUATIONS_CHARACTERISTICS_H

#include "equations/system.h"

/* The wave of one row. On a boundary nothing travels, and the waves are the variables themselves.
 */
typedef struct {
  double speed;                /* exactly 0 for a wave that does not travel */
  int row[OWNS_UNKNOWNS];      /* of the variables at its point; -1 for one that is left out */
  double left[OWNS_UNKNOWNS];  /* its amplitude is the sum of these times those variables */
  double right[OWNS_UNKNOWNS]; /* and at unit amplitude it has these values */
} owns_characteristic;

owns_characteristic owns_characteristic_at(const owns_system *system, size_t row);

owns_complex owns_characteristic_amplitude(const owns_characteristic *wave, const owns_complex *q);

#endif
