/* Gives a step the filter that sorts its modes, whichever way it goes. */
#ifndef OWNS_MARCH_SORTING_H
#define OWNS_MARCH_SORTING_H

#include "march/rule.h"

/* Gives a step its duct, if the march needs one. It freezes the system at the step's middle. */
owns_status owns_step_find_duct(const owns_march *march, owns_step *step);

/* Whether it has a filter, and that sorts its duct's samples. */
bool owns_step_is_sorted(const owns_step *step);

/* Two ways no mode lies near a pole, so two turns will do, and their poles are found only once. */
static inline int owns_usual_turn(const owns_march *march, int n) {
  return march->two_way ? n % 2 : n;
}

/* Gives it a new filter. `wave` is a wavenumber that it must keep besides the samples, or 0. */
owns_status owns_step_filter(const owns_march *march, owns_step *step, owns_complex wave,
                             double goal);

#endif
