/* What the planner assumes about each family of flows: wall_layer.c, free_layer.c and jet.c. The
 * rest of this folder holds for any flow. A uniform stream is a free layer with no shear. */
#ifndef OWNS_PLAN_RULES_H
#define OWNS_PLAN_RULES_H

#include "plan/legs.h"

struct owns_rules {
  /* Its instability waves: their speed at the inlet, and how far from the wavenumbers of that speed
   * they may lie in a swept flow. */
  double (*wave_speed)(const owns_scales *scales);
  double (*skew_spread)(const owns_scales *scales, const owns_profile *profile);
  double inlet_depth[4];  /* Im alpha over Re alpha of the shifts that seek them at the inlet */
  double survey_depth[2]; /* and -Im alpha over Re alpha of those that seek them along the route */

  /* Optional: whether the inlet sheds Mach waves that are too short for any pass. */
  bool (*sheds_mach_waves)(const owns_scales *scales);
  double sound_reach; /* a subsonic far field's sound is followed for this share of the march */
  double feedback;    /* what a forcing sends upstream excites it again, by up to this share */

  double slowest_carrier; /* of the range of u: slower fluid carries no wave that lasts */
  /* Optional: further demands on the grid. */
  void (*resolve)(const owns_scales *scales, owns_spacing *spacing);
  /* Sawtooth waves are damped at speed[i] over the spacing, plus share[i] times the frequency. */
  void (*damp)(const owns_scales *scales, owns_system *system, double *speed, double *share);

  /* Adds the wavenumbers that the steps must carry at x, besides the far field's sound. */
  void (*add_waves)(const owns_cargo *cargo, double x, owns_range *waves);
  /* Optional: adds a leg's modes that are neither the far field's nor found by the search. */
  void (*add_modes)(owns_sampler *to);

  /* Optional: warns where the flow puts the one-way model in doubt; and gives advice, or NULL, for
   * a march that does not converge. */
  void (*review)(owns_context *context, const owns_scales *scales);
  const char *(*obstacle)(const owns_scales *scales);
};

extern const owns_rules owns_wall_layer_rules, owns_free_layer_rules, owns_jet_rules;

/* The rules that a jet shares with a planar free layer. */
double owns_free_wave_speed(const owns_scales *scales);
double owns_free_skew_spread(const owns_scales *scales, const owns_profile *profile);
void owns_free_damp(const owns_scales *scales, owns_system *system, double *speed, double *share);
/* The larger of the two wavenumbers of sound in a supersonic core. It grows without limit as the
 * core slows to Mach 1. */
double owns_duct_wavenumber(double ky, double k, double mach);
void owns_free_add_waves(const owns_cargo *cargo, double x, owns_range *waves);
void owns_free_add_jet_modes(owns_sampler *to);

/* Kelvin-Helmholtz waves grow by up to their own wavenumber, and beam sound at shallow angles. The
 * feedback was measured against the global solution of forced jets. */
#define OWNS_FREE_RULES                                                                            \
  .wave_speed = owns_free_wave_speed, .skew_spread = owns_free_skew_spread,                        \
  .inlet_depth = {-0.05, -0.3, 0.08, -0.7}, .survey_depth = {0.25, 0.9}, .sound_reach = 0.4,       \
  .feedback = 0.3, .slowest_carrier = 0.25

#endif
