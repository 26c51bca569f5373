/* The scales of a problem, read off its mean flow: all that the grid and steps are chosen from. */
#ifndef OWNS_PLAN_SCALES_H
#define OWNS_PLAN_SCALES_H

#include "flow/flow.h"
#include "sound/radiation.h"

enum { OWNS_MAX_PROFILES = 48, OWNS_PROFILE_POINTS = 64 };

/* The shear layer at one station. */
typedef struct {
  double x;
  double low, high;    /* its edges */
  double u_min, u_max; /* across it */
  double spread; /* the range of u, or for a wake too weak to have one, a share of its speed */
  double rate;   /* the largest relative change of u or T per unit of x */
  double y[OWNS_PROFILE_POINTS];
  owns_mean_point mean[OWNS_PROFILE_POINTS];
} owns_profile;

/* The far field on one side. */
typedef struct {
  bool open; /* false for a wall or an axis */
  double u, w, rho, T, sound;
  double ky; /* the wavenumber in y of the sound that crosses it */
} owns_stream;

/* See symmetry.h. */
typedef struct {
  double plane; /* NAN if there is none */
  int parity;   /* 0 keeps both */
} owns_mirror;

typedef struct owns_rules owns_rules;

typedef struct {
  const owns_problem *problem;
  const owns_flow *flow;
  const owns_rules *rules; /* of its family */
  bool local;              /* only the modes at x.start are wanted */
  bool sought, forced;     /* the forcing is to be found; or that, or it is given */
  bool two_way;            /* the waves that go against the march are part of the answer */
  bool mach_waves;         /* the inlet sheds some that are too short for any pass */
  bool sheared;            /* false in a uniform stream, whose profiles are empty */
  int count;               /* of profiles, from x.start over the longest march */
  owns_profile *profile;   /* closer together where the flow changes fast */
  owns_stream side[2];     /* below and above */
  int fast;                /* the side of the faster stream */
  double low, high;        /* the layer's edges over all x */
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
  owns_mirror mirror;
  /* For far observers (far_field.h): */
  const double *spreading;  /* as in owns_far */
  double sounding, longest; /* the first pass's length, and the longest's; else both are `length` */
  double silenced; /* past x.end, the x from which viscosity has left only sound; or INFINITY */
} owns_scales;

owns_status owns_scales_measure(owns_context *context, const owns_problem *problem,
                                const owns_flow *flow, owns_scales *scales);

void owns_profile_take(const owns_flow *flow, double x, owns_profile *profile);

const owns_mean_point *owns_profile_fastest(const owns_profile *profile);

/* Takes further profiles, as far as a march of that length. */
owns_status owns_scales_extend(owns_context *context, double longest, owns_scales *scales);

/* The far field at x, on one side of a layer that spans `low` to `high`. Its `ky` is left as 0. */
owns_stream owns_stream_take(const owns_flow *flow, double x, double low, double high, int side);

owns_ambient owns_stream_ambient(const owns_problem *problem, const owns_flow *flow,
                                 const owns_stream *stream);

/* Whether it lies between x.start and x.end, and within any y that is given. */
bool owns_lies_within(const owns_problem *problem, const owns_observer *observer);

/* Whether it does not, or is part of a resolvent's norm. */
bool owns_must_project(const owns_problem *problem, const owns_observer *observer);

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

/* A wavenumber as it would be with a sense of 1, and back again. */
static inline owns_complex owns_oriented(const owns_scales *scales, owns_complex alpha) {
  return CMPLX(scales->sense * creal(alpha), cimag(alpha));
}

/* The frequency that a far field sees, were it at rest along x. */
static inline double owns_stream_omega(const owns_scales *scales, const owns_stream *stream) {
  return scales->problem->wave.omega - stream->w * scales->problem->wave.beta;
}

/* Molecular and eddy together. */
double owns_kinematic_viscosity(const owns_problem *problem, const owns_mean_point *mean);

/* Whether the march goes with a shear layer, and so can carry its instability waves. */
static inline bool owns_can_be_unstable(const owns_scales *scales) {
  return scales->sheared && scales->direction > 0 && scales->profile->u_max > 0;
}

#endif
