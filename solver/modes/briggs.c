/* Briggs's criterion: once Im omega exceeds every temporal growth rate, downstream modes lie above
 * the real alpha axis and upstream ones below. Only an instability crosses the axis on the way
 * there, and an instability travels with the flow, so the rest, unless they are all but on it, keep
 * the side that they are on. */
#include "modes/modes.h"

/* Im alpha over |alpha|: a mode this near the real axis is neutral, and has crossed once it is this
 * far past it. */
static const double neutral = 1e-7, crossed = 1e-9;
/* Im omega rises to half the steepest shear, which bounds every growth rate, or to this share of
 * omega. Its first step takes the mode this share of the way to the axis, within these shares of
 * omega and of the whole path; later steps are no longer than the last. */
static const double least_rise = 0.1, first_approach = 0.3, least_nudge = 1e-3;
static const double shortest_step = 1e-6, longest_first_step = 0.1, longest_step = 0.3;
/* Which modes may cross. One below the axis must ride the flow and lie within `steep` times its
 * pitch of it, or within `shallow` times its size. One above it needs reversed flow, or to be all
 * but on it. No wave beyond `unresolved` times the flow's own wavenumbers is unstable. */
static const double steep = 3, shallow = 0.1, grazing = 0.01, unresolved = 10;

typedef struct {
  owns_complex omega;
  double growth;      /* the Im omega that the path ends at */
  owns_complex start; /* alpha at real omega */
  double side;        /* the sign of the flow that could carry this mode across */
} ascent;

static void raise_omega(void *user, owns_system *system, double t) {
  const ascent *path = user;
  owns_system_tune(system, path->omega + I * path->growth * t);
}

/* Stops once the mode has crossed, or has gone so far the other way that it never will. */
static bool undecided(void *user, double t, owns_complex alpha) {
  (void)t;
  const ascent *path = user;
  const double height = path->side * cimag(alpha);
  return height <= crossed * cabs(alpha) && height > -2 * cabs(path->start);
}

typedef struct {
  double shear;   /* the steepest, which bounds every temporal growth rate */
  double fastest; /* u, or the speed of sound in still air */
  bool reversed;
} flow_summary;

static flow_summary summarise(const owns_system *system) {
  double shear = 0, slowest = 0, fastest = 0, sound = 0;
  for (int i = 0; i < system->section.grid.points; i++) {
    const owns_mean_point *mean = &system->mean[i];
    shear = fmax(shear, hypot(mean->u.dy, mean->w.dy));
    slowest = fmin(slowest, mean->u.value);
    fastest = fmax(fastest, mean->u.value);
    sound = fmax(sound, sqrt(mean->T.value) / system->physics.mach);
  }
  return (flow_summary){shear, fastest > 0 ? fastest : sound, slowest < -OWNS_REVERSED * fastest};
}

static bool is_neutral(owns_complex alpha) { return fabs(cimag(alpha)) <= neutral * cabs(alpha); }

owns_status owns_mode_direction(owns_system *system, owns_complex alpha, owns_complex *q,
                                int *direction) {
  const flow_summary flow = summarise(system);
  const owns_complex omega = system->physics.omega;
  ascent path = {omega, fmax(0.5 * flow.shear, least_rise * cabs(omega)), alpha,
                 cimag(alpha) > 0 && !is_neutral(alpha) ? -1 : 1};
  const double first =
      fmax(first_approach * fabs(cimag(alpha)) * flow.fastest, least_nudge * cabs(omega)) /
      path.growth;
  double reached;
  const owns_status status = owns_mode_follow(
      system,
      &(owns_path){&path, raise_omega, undecided,
                   fmin(fmax(first, shortest_step), longest_first_step), longest_step},
      &alpha, q, &reached);
  raise_omega(&path, system, 0);
  *direction = cimag(alpha) > 0 ? 1 : -1;
  return status;
}

static bool may_cross(const owns_system *system, const flow_summary *flow, owns_complex alpha) {
  const double re = creal(alpha), im = cimag(alpha), size = cabs(alpha);
  const double largest = unresolved * (cabs(system->physics.omega) + flow->shear) / flow->fastest;
  if (!(flow->shear > 0 && size < largest)) {
    return false;
  }
  const owns_doppler wave = owns_mode_doppler(system, alpha);
  if (im <= 0) {
    return (wave.rides && -im < steep * wave.pitch) || -im < shallow * size;
  }
  return flow->reversed ? im < -steep * re : !wave.rides && im < grazing * fabs(re);
}

static owns_status decide(owns_system *system, int count, const owns_complex *alpha,
                          int *direction) {
  const flow_summary flow = summarise(system);
  owns_complex *q;
  OWNS_NEW(system->context, q, system->size);
  for (int k = 0; k < count; k++) {
    direction[k] = cimag(alpha[k]) > 0 ? 1 : -1;
    if (is_neutral(alpha[k]) || may_cross(system, &flow, alpha[k])) {
      owns_complex exact = alpha[k];
      owns_zero(system->size, q);
      const owns_status status = owns_mode_refine(system, &exact, q);
      if (status != OWNS_NUMERICAL) {
        OWNS_TRY(status);
        OWNS_TRY(owns_mode_direction(system, exact, q, &direction[k]));
      }
    }
  }
  return OWNS_OK;
}

owns_status owns_modes_directions(owns_system *system, int count, const owns_complex *alpha,
                                  int *direction) {
  return OWNS_SCOPED(system->context, decide(system, count, alpha, direction));
}
