/* The wavenumbers that a march must carry. */
#ifndef OWNS_PLAN_WAVES_H
#define OWNS_PLAN_WAVES_H

#include "plan/mesh.h"

/* What a march is to carry, and where. */
typedef struct {
  const owns_scales *scales;
  const owns_domain *domain;
  owns_complex inlet_alpha; /* NAN unless it starts from a mode */
} owns_cargo;

/* Wavenumbers, as they would be with a sense of 1. */
typedef struct {
  double low, high;             /* of the strong waves, which must be accurate */
  double outer_low, outer_high; /* and with the weak ones, which need only survive */
} owns_range;

/* It passes over a NAN. */
void owns_range_widen(owns_range *waves, double alpha, bool strong);

/* Waves shorten as the flow that carries them slows, and sweep and swirl shift them all. */
typedef struct {
  bool from_mode;
  double own;              /* the inlet's wavenumber, less its skew */
  double slowing;          /* the inlet's top speed over that at x */
  double convected;        /* the wavenumber of whatever the fastest fluid carries there */
  double skew, outer_skew; /* at the critical layer, and in that fluid */
} owns_convection;

owns_convection owns_convection_at(const owns_cargo *cargo, double x);

/* Those that go one way at x. If none of them is strong, the strong range is just 0. */
owns_range owns_waves_at(const owns_cargo *cargo, double x, double direction);

/* Those of the march's way and, if it is two-way and there are any, of the other. */
owns_range owns_band_at(const owns_cargo *cargo, double x);

/* The far field's sound, both ways. */
owns_range owns_sound_band(const owns_cargo *cargo);

#endif
