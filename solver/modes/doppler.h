/* A wave as the fluid sees it: at the frequency sigma(y) = omega - Re alpha u - beta w, with m / r
 * for beta in a round flow. Sweep and swirl can give Re alpha either sign, so sigma, and never
 * alpha alone, tells whether a wave goes with the flow. */
#ifndef OWNS_MODES_DOPPLER_H
#define OWNS_MODES_DOPPLER_H

#include "operator/system.h"

typedef struct {
  bool rides;       /* its crests go with the flow, or it has a critical layer, where sigma = 0 */
  double lead;      /* its speed over the fastest fluid's, both against the slowest's */
  double pitch;     /* the wavenumber that its growth is measured by: |Re alpha| without sweep */
  double crossflow; /* sigma's departure from a straight line in u, over its change along that */
} owns_doppler;

owns_doppler owns_mode_doppler(const owns_system *system, owns_complex alpha);

/* Whether the mode is plainly an instability: it rides the flow, and grows by little in a
 * wavelength. It then goes downstream with no need of Briggs's criterion. */
bool owns_mode_grows_slowly(const owns_system *system, owns_complex alpha);

#endif
