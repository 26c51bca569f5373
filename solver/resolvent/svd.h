/* The leading singular values of a map, with the responses measured by a diagonal weight. */
#ifndef OWNS_RESOLVENT_SVD_H
#define OWNS_RESOLVENT_SVD_H

#include "resolvent/map.h"

typedef struct owns_svd owns_svd;

/* Iterates until, for each of `count` responses u of unit energy, the forcing f = M^H W u / sigma
 * gives back sigma u to within `tolerance`. The gains sigma^2 are then much closer than that.
 * `weight` is W, [stations][size], and is borrowed. It lasts until the current scope closes. */
owns_status owns_svd_create(const owns_map *map, const double *weight, int count, double tolerance,
                            owns_svd **svd);

double owns_svd_gain(const owns_svd *svd, int k);

/* Points at sigma u, which is real and positive in its most energetic entry, and then at its
 * forcing of unit energy, which costs a march. Each lasts until the next response is asked for. */
const owns_complex *owns_svd_response(owns_svd *svd, int k);
owns_status owns_svd_forcing(owns_svd *svd, const owns_complex **forcing);

#endif
