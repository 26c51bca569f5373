/* Sound in a uniform subsonic stream, beyond a surface y = Y on which its pressure is known:
 *
 *     p(x, y) = 1 / 2 pi  integral of  P(kappa) R(y) / R(Y) exp(i kappa (x - middle))  d kappa
 *     P(kappa) = integral of  p(x, Y) exp(-i kappa (x - middle))  dx
 *
 * R is exp(-gamma |y|), or K_m(gamma y) round an axis, and gamma^2 = kappa^2 + beta^2 - sigma^2 /
 * c^2 with sigma = omega - U kappa - W beta. Waves travel where gamma^2 < 0, and viscosity weakens
 * them a little. P is as smooth as its sources are compact, so a few samples of it serve any
 * distance.
 */
#ifndef OWNS_SOUND_RADIATION_H
#define OWNS_SOUND_RADIATION_H

#include "core/context.h"

typedef struct {
  bool round;
  double omega, beta; /* beta is m, if it is round */
  double u, w, rho, T, sound, gamma;
  double diffusivity; /* of sound: nu (4/3 + bulk + (gamma - 1) / Pr) */
} owns_ambient;

/* Waves travel within `reach` of kappa = centre. `reach` is NAN if none does, or if the stream is
 * supersonic. */
typedef struct {
  double centre, reach;
} owns_sound_range;

owns_sound_range owns_ambient_range(const owns_ambient *ambient);

typedef struct {
  owns_ambient ambient;
  double axis, y;        /* the sources lie about the first, and the surface is at the second */
  double middle, half;   /* they lie within `half` of x = middle */
  double sponge, beyond; /* the sponge's depth, and how far from the axis it ends */
} owns_surface;

/* Each observer hears the sum of its weights times P at these wavenumbers. */
typedef struct {
  int count;
  owns_complex *kappa;  /* [count] */
  owns_complex *weight; /* [observers][count] */
} owns_radiation;

/* The observers lie on the surface's side of the axis. Any that is nearer to it than the surface is
 * gets little but the waves that travel. */
owns_status owns_radiation_create(owns_context *context, const owns_surface *surface, size_t count,
                                  const owns_observer *observers, owns_radiation *radiation);

#endif
