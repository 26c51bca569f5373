/* What can be read from a disturbance q, in the system's mean flow as it stands. */
#ifndef OWNS_EQUATIONS_OBSERVE_H
#define OWNS_EQUATIONS_OBSERVE_H

#include "equations/system.h"

static inline bool owns_is_velocity(owns_variable variable) {
  return variable == OWNS_U || variable == OWNS_V || variable == OWNS_W;
}

/* rho', u, v, w, T' or p' at a point, or between the points. */
owns_complex owns_value_at(const owns_system *system, const owns_complex *q, int point,
                           owns_variable variable);
owns_complex owns_value_between(const owns_system *system, const owns_complex *q,
                                const owns_taps *taps, owns_variable variable);

double owns_mean_pressure(const owns_system *system, int point);

/* Adds to `tap` the vector whose dot product with q is p' between the points. */
void owns_pressure_tap(const owns_system *system, const owns_taps *taps, owns_complex *tap);

/* The largest |u| in the physical domain, between the points too. */
double owns_peak_u(const owns_system *system, const owns_complex *q);

/* The largest magnitudes at the points of the physical domain. They need no mean flow. */
typedef struct {
  double of[OWNS_VARIABLES]; /* rho and T over their means, and p as if the mean p were even */
  double speed, at_edge;     /* of any velocity; and the same at the open edges */
  double any;                /* of any entry; INFINITY if one is not finite */
} owns_extremes;

owns_extremes owns_extremes_of(const owns_system *system, const owns_complex *q);

/* The weight of a row's |q|^2 in Chu's energy: per unit volume, and of the physical domain. */
double owns_energy_density(const owns_system *system, size_t row);
double owns_energy_weight(const owns_system *system, size_t row);

/* The overlap of two shapes in that energy, over their sizes: of modulus 1 if they are alike. */
owns_complex owns_likeness(const owns_system *system, const owns_complex *a, const owns_complex *b);

/* The number that b is most nearly a times, in the velocities where the grid is densest: in the
 * shear layer. 0 if a has none. */
owns_complex owns_ratio(const owns_system *system, const owns_complex *a, const owns_complex *b);

/* The inviscid characteristics along x: sound each way, vorticity and entropy. A vector of them is
 * laid out as one of the variables is, each wave in the place of a variable. */

/* The wave of one row. On a boundary none travels, and the waves are the variables themselves. */
typedef struct {
  double speed;                /* exactly 0 for a wave that does not travel */
  int row[OWNS_UNKNOWNS];      /* of the variables at its point; -1 for one that is left out */
  double left[OWNS_UNKNOWNS];  /* its amplitude is the sum of these times those variables */
  double right[OWNS_UNKNOWNS]; /* and at unit amplitude it has these values */
} owns_characteristic;

owns_characteristic owns_characteristic_at(const owns_system *system, size_t row);

owns_complex owns_characteristic_amplitude(const owns_characteristic *wave, const owns_complex *q);

#endif
