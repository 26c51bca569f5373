/* What kind of wave a local mode is, from its shape. */
#ifndef OWNS_MODES_CLASSIFY_H
#define OWNS_MODES_CLASSIFY_H

#include "modes/modes.h"

typedef enum {
  OWNS_MODE_WAVE,       /* an instability wave of the shear layer, growing or not */
  OWNS_MODE_DISCRETE,   /* some other mode that belongs to the layer */
  OWNS_MODE_CONTINUOUS, /* a wave of the far field */
  OWNS_MODE_SPURIOUS    /* a sawtooth, or a mode of the sponge */
} owns_mode_family;

typedef struct {
  owns_mode_family family;
  const char *name; /* static */
  double demerit;   /* as an instability wave: negative for one that grows */
} owns_mode_class;

owns_mode_class owns_mode_classify(const owns_system *system, owns_complex alpha,
                                   const owns_complex *q);

/* Scales q so that its largest |u| is 1 and its pressure, averaged over the shear, is real. */
void owns_mode_normalise(const owns_system *system, owns_complex *q);

#endif
