/* The linear map M from a forcing to the response, by one method.
 *
 * A forcing is a vector of the method's own coordinates, scaled so that its squared length is its
 * energy; its window is built in. A response is q at every station, [stations][pencil size], and
 * then what each far observer hears.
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
  size_t forcing_size, response_size;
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
 * residual measures that; the gains are then much closer. `weight` is W, [response_size], of that
 * `rank` at most, and is borrowed. */
owns_status owns_svd_create(const owns_map *map, const double *weight, size_t rank, int count,
                            double tolerance, owns_svd **svd);

double owns_svd_gain(const owns_svd *svd, int k);

/* Writes forcing k, of unit energy, and the response that it drives, which is real and positive in
 * its most energetic entry. It costs no march. */
void owns_svd_pair(const owns_svd *svd, int k, owns_complex *forcing, owns_complex *response);

/* ---- Norms (norm.c) ---- */

/* A map whose response is in the variables that its norm weighs, and has only the parity that is
 * asked for; and that weight. */
typedef struct {
  owns_map map;
  const owns_map *plain;
  double *weight; /* [response_size] */
  size_t rank;
  owns_complex *work;
} owns_normed;

owns_status owns_normed_create(const owns_map *plain, owns_normed *normed);

/* Takes one of its responses back to the usual variables. */
void owns_normed_restore(const owns_normed *normed, owns_complex *response);

/* ---- Windows (energy.c). An edge may fall between points: each counts by the share of its cell
 * that is inside, so a gain varies smoothly with the window and with the grid. ---- */

/* The integral over [low, high] of the hat function of node k. The nodes ascend or descend, and a
 * NAN bound is open. */
double owns_hat_integral(int count, const double *node, int k, double low, double high);

/* The share of a point's cell that lies in the window's range of y. */
double owns_coverage(const owns_grid *grid, owns_window window, int point);

/* The far fields' speeds and the range of u, where the system was last sampled. */
typedef struct {
  double below, above, range;
} owns_streams;

owns_streams owns_streams_of(const owns_system *system);

/* From 0 in the ambient fluid to 1 in the flow. */
double owns_in_flow(const owns_system *system, const owns_streams *streams, int point);

/* A forcing in the ambient fluid would be the loudest by far, so the observers' norm leaves it out,
 * unless its window says how far it reaches. */
static inline bool owns_forces_only_flow(const owns_problem *problem) {
  return problem->forcing_in_flow ||
         (problem->response_norm == OWNS_NORM_OBSERVERS && isnan(problem->resolvent.forcing.y_max));
}

/* The sums that say where a field's energy lies. */
typedef struct {
  double all, in_flow, x, y;
} owns_moments;

/* Adds q at one station of a map. It leaves the system to be frozen again. */
void owns_moments_add(const owns_map *map, owns_window window, int station, const owns_complex *q,
                      owns_moments *sums);

/* scale[row], such that f = scale g has Chu's energy factor^2 sum |g|^2 per unit of x, and lies in
 * the window and the variables that are forced. A boundary condition is not. It leaves the system
 * to be frozen again. */
void owns_forcing_scales(const owns_march *march, owns_window window, double x, double factor,
                         double *scale);

#endif
