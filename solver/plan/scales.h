/* The scales of a problem, read off its mean flow: all that the grid and steps are chosen from. */
#ifndef OWNS_PLAN_SCALES_H
#define OWNS_PLAN_SCALES_H

#include "flow/flow.h"

enum { OWNS_MAX_PROFILES = 48, OWNS_PROFILE_POINTS = 64 };

/* The shear layer at one station. */
typedef struct {
  double x;
  double low, high;    /* its edges */
  double u_min, u_max; /* across it */
  double rate;         /* the largest relative change of u or T per unit of x */
  double y[OWNS_PROFILE_POINTS];
  owns_mean_point mean[OWNS_PROFILE_POINTS];
} owns_profile;

/* The far field on one side. */
typedef struct {
  bool open; /* false for a wall or an axis */
  double u, w, sound;
  double ky; /* the wavenumber in y of the sound that crosses it */
} owns_stream;

typedef struct {
  const owns_problem *problem;
  const owns_flow *flow;
  bool sheared;          /* false in a uniform stream, whose profiles are empty */
  int count;             /* of profiles, from x.start to x.end */
  owns_profile *profile; /* closer together where the flow changes fast */
  owns_stream side[2];   /* below and above */
  int fast;              /* the side of the faster stream */
  double low, high;      /* the layer's edges over all x */
  double u_min, u_max;
  double direction;  /* of the march: 1 or -1 */
  double length;     /* of the march, or some wavelengths for a local analysis */
  double extent;     /* the length, but no less than the waves need to be themselves */
  double omega;      /* as the slowest fluid sees it: less beta w, where that fluid is swept */
  double sense;      /* its sign; reversing it takes each alpha to -conj(alpha) */
  bool steady;       /* the flow sweeps a disturbance through the march within a radian or two */
  double frequency;  /* |omega|, or for a steady disturbance the rate at which it is swept along */
  double speed;      /* of the waves of interest, at x.start */
  double wavenumber; /* those waves have Re alpha near sense * wavenumber + owns_wave_skew() */
  double inlet_wavenumber; /* the inlet mode's Re alpha once that is known, else NAN */
} owns_scales;

/* The scales last until the current scope closes. */
owns_status owns_scales_measure(owns_context *context, const owns_problem *problem,
                                const owns_flow *flow, owns_scales *scales);

/* The profile nearest x. */
const owns_profile *owns_scales_profile(const owns_scales *scales, double x);

/* The profiles' rate, interpolated to x. */
double owns_scales_rate(const owns_scales *scales, double x);

/* Fluid that moves at u carries the wave alpha = omega / u + skew, where skew = -beta w / u, or
 * -m w / r u in a round flow; omega and w are against the slowest fluid. This is the skew where the
 * profile is nearest that speed: 0 without sweep or swirl. */
double owns_skew(const owns_scales *scales, const owns_profile *profile, double speed);

/* The skew where an instability wave has its critical layer. */
double owns_wave_skew(const owns_scales *scales, const owns_profile *profile);

/* That, less the skew of the fastest fluid: 0 unless the streamlines turn across the layer. */
double owns_crossflow_skew(const owns_scales *scales, const owns_profile *profile);

/* How far from those wavenumbers an instability may lie, even with no frequency. */
double owns_skew_spread(const owns_scales *scales, const owns_profile *profile);

/* A wavenumber as it would be with a sense of 1, and back again. */
static inline owns_complex owns_oriented(const owns_scales *scales, owns_complex alpha) {
  return CMPLX(scales->sense * creal(alpha), cimag(alpha));
}

/* The frequency that a far field sees, were it at rest along x. */
static inline double owns_stream_omega(const owns_scales *scales, const owns_stream *stream) {
  return scales->problem->wave.omega - stream->w * scales->problem->wave.beta;
}

/* Where a jet's speed has fallen to half. */
double owns_profile_radius(const owns_profile *profile);

/* ky of the lowest mode of sound in a jet's core, as a duct of that radius, for |m| = 0 or 1. */
double owns_duct_ky(const owns_profile *profile, int m);

/* Molecular and eddy together. */
double owns_kinematic_viscosity(const owns_problem *problem, const owns_mean_point *mean);

/* The Mach number on a round flow's axis; 0 in a planar flow. */
double owns_core_mach(const owns_scales *scales, const owns_profile *profile);

/* Whether a jet's core is supersonic at x.start. */
static inline bool owns_starts_supersonic(const owns_scales *scales) {
  return owns_core_mach(scales, scales->profile) > 1;
}

/* Whether sound that is trapped in the core with Re alpha < 0 is marched. Only a forcing makes much
 * of it, and below Mach 1.15 it is about to turn round. */
bool owns_keeps_core_sound(const owns_scales *scales, const owns_profile *profile);

/* Whether the march keeps the upstream waves that are bound to the disturbance. */
bool owns_keeps_bound_waves(const owns_scales *scales);

/* Whether the march goes with a shear layer, and so can carry its instability waves. */
static inline bool owns_can_be_unstable(const owns_scales *scales) {
  return scales->sheared && scales->direction > 0 && scales->profile->u_max > 0;
}

/* Whether the problem has a forcing, or seeks one. */
static inline bool owns_is_forced(const owns_problem *problem) {
  return problem->forcing_count > 0 || problem->analysis == OWNS_ANALYSIS_RESOLVENT;
}

#endif
