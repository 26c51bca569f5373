/* Recursion parameters. "Kept" modes go the way of the march and the filter removes the others, so
 * `plus` lies among the kept modes whichever way that is. */
#ifndef OWNS_FILTER_RECURSION_H
#define OWNS_FILTER_RECURSION_H

#include "core/check.h"
#include "core/context.h"

/* Samples of where the modes lie. */
typedef struct {
  int kept_count, removed_count;
  owns_complex *kept, *removed;
  double *share; /* [kept_count] or NULL: below 1 for a mode that is seldom excited */
  double strong_low, strong_high; /* the waves that carry the answer have Re alpha in this range */
} owns_spectrum;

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
  bool forced;  /* a forcing's local response, which reaches far into both sets, must be right */
  bool turning; /* the filter will be turned from step to step, by owns_recursion_turn */
} owns_filter_request;

/* Chooses the parameters and finds the poles, honouring numerics->recursion: its order, its c or
 * the parameters themselves. `estimate` is the compounded error over the samples. */
owns_status owns_recursion_choose(owns_context *context, const owns_numerics *numerics,
                                  const owns_filter_request *request, owns_recursion *recursion,
                                  double *estimate);

/* The filter for step n, with c turned in the complex plane. As E = 1 - c F + ..., errors that
 * would compound cancel instead, and no mode stays near a pole. `turned` holds `chosen`, or an
 * earlier step's filter, whose poles start the search. `forced` is as in the request. */
owns_status owns_recursion_turn(owns_context *context, const owns_recursion *chosen, bool forced,
                                int n, owns_recursion *turned);

/* Fills recursion->poles, the roots of 1 + c F. */
owns_status owns_recursion_find_poles(owns_context *context, owns_recursion *recursion);

/* E(alpha). */
owns_complex owns_recursion_filter(const owns_recursion *recursion, owns_complex alpha);

/* |c F(alpha)|: the error in keeping that mode, however the filter is turned. */
double owns_recursion_miss(const owns_recursion *recursion, owns_complex alpha);

/* r_j in E = 1 / (1 + c) + sum r_j / (alpha - poles_j). */
owns_complex owns_recursion_residue(const owns_recursion *recursion, int j);

#endif
