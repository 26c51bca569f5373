/* The linear map M from a forcing to the response, by one method.
 *
 * A forcing is a vector of the method's own coordinates, scaled so that its squared length is its
 * energy; its window is built in. A response is q at every station, [stations][pencil size].
 */
#ifndef OWNS_RESOLVENT_MAP_H
#define OWNS_RESOLVENT_MAP_H

#include "march/march.h"

typedef struct owns_map owns_map;

struct owns_map {
  owns_march *march;
  int stations;
  double *x, *phase; /* [stations], from x.start to x.end */
  size_t forcing_size;
  void *state; /* the method's own */
  owns_status (*forward)(const owns_map *map, const owns_complex *forcing, owns_complex *response);
  /* M^H, exactly: the conjugate transpose of the arithmetic of `forward`. */
  owns_status (*adjoint)(const owns_map *map, const owns_complex *response, owns_complex *forcing);
  /* The term that a forcing adds to d/dt at one station. */
  void (*forcing_at)(const owns_map *map, const owns_complex *forcing, int station,
                     owns_complex *f);
};

/* Each lasts until the current scope closes. */
owns_status owns_map_create_one_way(owns_march *march, owns_map *map);
owns_status owns_map_create_global(owns_march *march, owns_map *map);

#endif
