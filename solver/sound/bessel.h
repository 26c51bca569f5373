/* The radial shape of a wave outside a round flow: K_m(gamma r), which is the outgoing Hankel
 * function where gamma is imaginary. */
#ifndef OWNS_SOUND_BESSEL_H
#define OWNS_SOUND_BESSEL_H

#include "core/context.h"

typedef struct {
  owns_complex gain;  /* K_m(to) / K_m(from) */
  owns_complex slope; /* K_m'(to) / K_m(to) */
} owns_radial;

/* To 1e-7, for Re z >= 0. Neither function need be in range for their ratio to be. */
owns_radial owns_bessel_ratio(int m, owns_complex from, owns_complex to);

#endif
