/* Keeps OpenBLAS from starting threads, and from waiting for memory.
 *
 * Each thread inside OpenBLAS uses a large buffer from a pool, which grows on demand and never
 * shrinks. If the pool cannot grow, as under `ulimit -v`, OpenBLAS tries again for ever.
 */
#ifndef OWNS_SUPPORT_BLAS_H
#define OWNS_SUPPORT_BLAS_H

#include "support/problem.h"

#include <stdint.h>

enum { BLAS_MAX_WORKERS = 64 }; /* the pool holds 128 buffers */

/* Call first in main(). */
void blas_start(void);

/* Fills the pool for `*workers` threads that solve, lowering that number to what the limits on the
 * process leave room for. Fails if there is room for none. Call once, before they start. */
bool blas_reserve(int64_t *workers, problem *why);

#endif
