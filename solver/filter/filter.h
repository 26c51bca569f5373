/* The filter E = 1 / (1 + c F), F = prod (alpha - plus) / (alpha - minus). `plus` lies among the
 * kept modes, whichever way the march goes. */
#ifndef OWNS_FILTER_FILTER_H
#define OWNS_FILTER_FILTER_H

#include "core/context.h"

/* Samples of where the modes lie. "Kept" ones go the way of the march; the rest are removed. */
enum { OWNS_MAX_SAMPLES = 900 };

typedef struct {
  int kept_count, removed_count;
  owns_complex kept[OWNS_MAX_SAMPLES], removed[OWNS_MAX_SAMPLES];
  double share[OWNS_MAX_SAMPLES]; /* of each kept one: how strongly it is excited, over the usual */
  double strong_low, strong_high; /* the waves that carry the answer have Re alpha in this range */
  double beyond;                  /* for a two-way march: an |alpha| far beyond every mode */
  owns_complex
      wall_mode; /* a wall has a pair of modes at plus and minus some multiple of this; or 0 */
  bool reversed; /* some of the fluid goes upstream */
} owns_spectrum;

static inline void owns_spectrum_add(owns_spectrum *spectrum, owns_complex alpha, bool kept,
                                     double share) {
  if (kept && spectrum->kept_count < OWNS_MAX_SAMPLES) {
    spectrum->share[spectrum->kept_count] = share;
    spectrum->kept[spectrum->kept_count++] = alpha;
  } else if (!kept && spectrum->removed_count < OWNS_MAX_SAMPLES) {
    spectrum->removed[spectrum->removed_count++] = alpha;
  }
}

/* Drops the removed samples that lie within `radius`, plus `share` of their size, of alpha. */
static inline void owns_spectrum_clear(owns_spectrum *spectrum, owns_complex alpha, double radius,
                                       double share) {
  int left = 0;
  for (int k = 0; k < spectrum->removed_count; k++) {
    const owns_complex other = spectrum->removed[left] = spectrum->removed[k];
    left += cabs(other - alpha) > radius + share * cabs(other);
  }
  spectrum->removed_count = left;
}

/* What a filter is for. */
typedef struct {
  const owns_spectrum *spectrum;
  double dx;
  int steps;   /* times the filter is applied in the whole march: its error compounds */
  double goal; /* for that compounded error */
  /* What one step multiplies a mode by, ahead of the filter. */
  owns_complex (*gain)(const void *integrator, owns_complex alpha);
  const void *integrator;
  int pole_count; /* poles of that gain, which become the first of `minus` */
  const owns_complex *poles;
  owns_complex wave; /* the wavenumber that the march has come to, which is kept too; or 0 */
  bool forced;   /* a forcing's local response, which reaches far into both sets, must be right */
  bool iterated; /* it is for a two-way march */
  bool turning;  /* the filter will be turned from step to step */
} owns_filter_request;

typedef struct {
  owns_recursion recursion;
  double error;  /* compounded, over the samples */
  bool turns;    /* it was chosen to be turned, and is only good if it is */
  bool far_pair; /* its last pair stands in for c */
} owns_filter;

/* Whether the user has fixed any part of the filter. */
static inline bool owns_recursion_is_given(const owns_numerics *numerics) {
  return numerics->recursion.order > 0 || !isnan(numerics->recursion.c);
}

/* Chooses OWNS-R's parameters and finds the poles (leja.c). It honours numerics->recursion: its
 * order, its c or the parameters themselves. */
owns_status owns_filter_choose(owns_context *context, const owns_numerics *numerics,
                               const owns_filter_request *request, owns_filter *filter);

/* The same for OWNS-P and OWNS-O (coupled.c), where c plays no part and is 1. `width` is the spread
 * of the wavenumbers about `centre` that matter most. */
owns_status owns_filter_choose_coupled(owns_context *context, const owns_numerics *numerics,
                                       const owns_filter_request *request, double centre,
                                       double width, owns_recursion *recursion);

/* The filter for step n, with c turned in the complex plane. As E = 1 - c F + ..., errors that
 * would compound cancel instead, and no mode stays near a pole. `turned` holds the filter's
 * recursion, or another turn of it, whose poles start the search. */
owns_status owns_filter_turn(owns_context *context, const owns_filter *filter, int n,
                             owns_recursion *turned);

/* Fills recursion->poles, the roots of 1 + c F. */
owns_status owns_recursion_find_poles(owns_context *context, owns_recursion *recursion);

/* E(alpha). */
owns_complex owns_recursion_filter(const owns_recursion *recursion, owns_complex alpha);

/* |c F(alpha)|: the error in keeping that mode, however the filter is turned. */
double owns_recursion_miss(const owns_recursion *recursion, owns_complex alpha);

/* r_j in E = 1 / (1 + c) + sum r_j / (alpha - poles_j). */
void owns_recursion_residues(const owns_recursion *recursion, owns_complex residue[OWNS_MAX_ORDER]);

#endif
