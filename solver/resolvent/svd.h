/* The leading singular values of a map, with the responses measured by a diagonal weight. */
#ifndef OWNS_RESOLVENT_SVD_H
#define OWNS_RESOLVENT_SVD_H

#include "resolvent/map.h"

typedef struct owns_svd owns_svd;

/* Iterates until each of `count` responses is within `tolerance` of a singular vector, as its
 * residual measures that; the gains are then much closer. `weight` is W, [stations][size], and is
 * borrowed. The result lasts until the current scope closes. */
owns_status owns_svd_create(const owns_map *map, const double *weight, int count, double tolerance,
                            owns_svd **svd);

double owns_svd_gain(const owns_svd *svd, int k);

/* Writes forcing k, of unit energy, and the response that it drives, which is real and positive in
 * its most energetic entry. It costs no march. */
void owns_svd_pair(const owns_svd *svd, int k, owns_complex *forcing, owns_complex *response);

#endif
