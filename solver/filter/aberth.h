/* Work on all of a filter's poles at once. `c` is the recursion's, as it has been turned. */
#ifndef OWNS_FILTER_ABERTH_H
#define OWNS_FILTER_ABERTH_H

#include "core/simd.h"

/* Moves the poles from where they stand to the roots of 1 + c F. Returns whether all settled. */
typedef bool owns_aberth_fn(owns_recursion *recursion, owns_complex c);
owns_aberth_fn OWNS_EACH(owns_aberth);

typedef void owns_residues_fn(const owns_recursion *recursion,
                              owns_complex residue[OWNS_MAX_ORDER]);
owns_residues_fn OWNS_EACH(owns_residues);

#endif
