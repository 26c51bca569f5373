/* The methods. Each is one file, and one row of the table in methods.c. */
#ifndef OWNS_METHODS_METHODS_H
#define OWNS_METHODS_METHODS_H

#include "march/march.h"

typedef struct {
  const char *name;
  /* Gives the walk its state, its `advance`, and q at the start. */
  owns_status (*start)(owns_walk *walk);
  bool filters;     /* it needs each leg's spectrum */
  bool unforced;    /* it takes no source */
  bool one_wave;    /* it follows a mode, and so takes no inlet profile */
  bool parabolised; /* it goes downstream only, and cannot shorten the steps of coarseness 1 */
  bool costly;      /* a finer pass would take minutes, and is left to the user */
} owns_method_kind;

/* NULL if there is no such method. */
const owns_method_kind *owns_method_find(owns_method method);

/* Sets a walk at the start of a march, which it borrows. */
owns_status owns_walk_start(const owns_method_kind *method, const owns_march *march,
                            owns_walk *walk);

/* Whether the numerics say something that only a one-way march can heed. */
bool owns_sets_one_way(const owns_numerics *numerics);

/* Whether the method takes the marcher's step, one way or two. */
bool owns_is_fused(const owns_problem *problem);

/* Whether that step has a filter of the solver's own choosing, and so can be long. */
bool owns_takes_long_steps(const owns_problem *problem);

owns_status owns_start_r(owns_walk *walk), owns_start_fused(owns_walk *walk),
    owns_start_p(owns_walk *walk), owns_start_o(owns_walk *walk), owns_start_exact(owns_walk *walk),
    owns_start_pse(owns_walk *walk), owns_start_global(owns_walk *walk),
    owns_start_lst(owns_walk *walk), owns_start_two_way(owns_walk *walk);

#endif
