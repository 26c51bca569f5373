/* What far observers hear of a two-way field, from its pressure on a surface (sound/radiation.h).
 *
 * The surface has no ends. Beyond the schedule the flow is frozen, and so the transform of the
 * field there is one solve for each wavenumber. From an end where the state is (q, q'),
 *
 *     T(kappa) Q = -+ (A q + C q' + i kappa C q)        downstream of it, or upstream
 *
 * Upstream that holds for the waves that leave. The inlet's own comes in as exp(i alpha x).
 */
#ifndef OWNS_MARCH_PROJECTION_H
#define OWNS_MARCH_PROJECTION_H

#include "march/between.h"

enum { OWNS_SURFACE_SAMPLES = 4 /* to a step */, OWNS_TAIL_BATCH = 16 };

/* The observers on one side of the flow. */
typedef struct {
  const owns_surface *surface;
  size_t count;
  size_t *observer; /* [count] among the problem's */
  owns_radiation radiation;
  owns_complex *tap;  /* [size]: the surface's pressure is its dot product with q */
  owns_complex *wave; /* [wavenumbers][samples]: P is their dot product with the pressure there */
  owns_complex *line, *sample, *transform; /* [stations], [samples], [wavenumbers]: workspace */
} owns_hemisphere;

typedef struct {
  const owns_march *march;
  const owns_schedule *schedule;
  owns_between *between; /* [samples], a few in each step */
  /* [observer_count] the step that passes a far observer within the surface, who is then read off
   * the field; or -1. */
  int *passing;
  int sides;
  owns_hemisphere side[2];
  owns_complex *work[2], *solution[OWNS_TAIL_BATCH];
} owns_projection;

static inline size_t owns_surface_samples(const owns_projection *projection) {
  return OWNS_SURFACE_SAMPLES * (size_t)projection->schedule->count;
}

/* For the march's far observers, if it has any. It borrows the schedule. */
owns_status owns_projection_create(const owns_march *march, const owns_schedule *schedule,
                                   owns_projection *projection);

/* Writes their entries of heard[observer_count], as if the flow were frozen after so many steps.
 * `inlet` is the state that comes in, or NULL. It leaves the system to be frozen again. */
owns_status owns_project(const owns_projection *projection, const owns_complex *field, int steps,
                         const owns_complex *inlet, owns_complex *heard);

/* The same with no inlet, and nothing beyond the far end, which takes half the solves. That is
 * enough to show how a field has changed: what leaves there has run along the surface. */
owns_status owns_project_roughly(const owns_projection *projection, const owns_complex *field,
                                 owns_complex *heard);

/* Adds the conjugate transpose of owns_project, over all the steps and with no inlet, to a field.
 * The observers must be of the pressure. */
owns_status owns_project_back(const owns_projection *projection, const owns_complex *heard,
                              owns_complex *field);

#endif
