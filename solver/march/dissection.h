/* Nested dissection of a matrix whose unknowns are vectors of a pencil, one after another, each
 * coupled to a few on either side. */
#ifndef OWNS_MARCH_DISSECTION_H
#define OWNS_MARCH_DISSECTION_H

#include "linear/pencil.h"

/* Orders the columns of `count` vectors, which couple up to `reach` vectors away. Returns the
 * entries that the two factors would have. `order` may be NULL. */
double owns_dissect(const owns_pencil *pencil, int count, int reach, int *order);

#endif
