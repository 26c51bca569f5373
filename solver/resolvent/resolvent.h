/* The linear map M from a forcing to the response, by one method.
 *
 * A forcing is a vector of the method's own coordinates, scaled so that its squared length is its
 * energy; its window is built in. A response is q at every station, [stations][pencil size].
 */
#ifndef OWNS_RESOLVENT_RESOLVENT_H
#define OWNS_RESOLVENT_RESOLVENT_H

#include "march/march.h"

typedef struct owns_map owns_map;

struct owns_map {
  const owns_march *march;
  const owns_filter *filter; /* at the inlet, or NULL */
  int steps, stations;       /* a step may be shown in parts; 0 steps if none is */
  double *x, *phase;         /* [stations], from x.start to x.end */
  size_t forcing_size;
  void *state; /* the method's own */
  owns_status (*forward)(const owns_map *map, const owns_complex *forcing, owns_complex *response);
  /* M^H: the conjugate transpose of the arithmetic of `forward`, iterated as far as that is. */
  owns_status (*adjoint)(const owns_map *map, const owns_complex *response, owns_complex *forcing);
  /* The term that a forcing adds to d/dt at one station. */
  void (*forcing_at)(const owns_map *map, const owns_complex *forcing, int station,
                     owns_complex *f);
};

/* `window` is the forcing's. */
owns_status owns_map_create_marched(const owns_march *march, owns_window window, owns_map *map);
owns_status owns_map_create_global(const owns_march *march, owns_window window, owns_map *map);

/* The leading singular values of a map, with the responses measured by a diagonal weight. */
typedef struct owns_svd owns_svd;

/* Iterates until each of `count` responses is within `tolerance` of a singular vector, as its
 * residual measures that; the gains are then much closer. `weight` is W, [stations][size], and is
 * borrowed. */
owns_status owns_svd_create(const owns_map *map, const double *weight, int count, double tolerance,
                            owns_svd **svd);

double owns_svd_gain(const owns_svd *svd, int k);

/* Writes forcing k, of unit energy, and the response that it drives, which is real and positive in
 * its most energetic entry. It costs no march. */
void owns_svd_pair(const owns_svd *svd, int k, owns_complex *forcing, owns_complex *response);

/* Chu's energy within a window. An edge may fall between points: each point counts by the share of
 * its cell that is inside, so a gain varies smoothly with the window and with the grid. */

/* The integral over [low, high] of the hat function of node k. The nodes ascend or descend, and a
 * NAN bound is open. */
double owns_hat_integral(int count, const double *node, int k, double low, double high);

/* weight[station][row], such that sum weight |q|^2 is the energy in the window. Both functions
 * leave the system to be frozen again. */
void owns_response_weights(owns_system *system, owns_window window, int stations, const double *x,
                           double *weight);

/* scale[row], such that f = scale g has the energy factor^2 sum |g|^2 per unit of x, and lies in
 * the window. A boundary condition is not forced. */
void owns_forcing_scales(owns_system *system, owns_window window, double x, double factor,
                         double *scale);

#endif
