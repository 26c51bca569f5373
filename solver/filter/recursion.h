/* Recursion parameters. "Kept" modes go the way of the march and the filter removes the others, so
 * `plus` lies among the kept modes whichever way that is. */
#ifndef OWNS_FILTER_RECURSION_H
#define OWNS_FILTER_RECURSION_H

#include "core/context.h"

/* Samples of where the modes lie. */
typedef struct {
  int kept_count, removed_count;
  owns_complex *kept, *removed;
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
  bool forced; /* a forcing's local response, which reaches far into both sets, must be right */
} owns_filter_request;

/* Chooses the parameters and finds the poles, honouring numerics->recursion: its order, its c or
 * the parameters themselves. `estimate` is the compounded error over the samples. */
owns_status owns_recursion_choose(owns_context *context, const owns_numerics *numerics,
                                  const owns_filter_request *request, owns_recursion *recursion,
                                  double *estimate);

/* Fills recursion->poles, the roots of 1 + c F. */
owns_status owns_recursion_find_poles(owns_context *context, owns_recursion *recursion);

/* E(alpha). */
owns_complex owns_recursion_filter(const owns_recursion *recursion, owns_complex alpha);

/* r_j in E = 1 / (1 + c) + sum r_j / (alpha - poles_j). */
owns_complex owns_recursion_residue(const owns_recursion *recursion, int j);

#endif
