/* OWNS-P: after each step, q is projected by a two-sided coupled recursion. The chain jumps by q at
 * its middle vector, and that vector is the projection. */
#include "methods/hyperbolic.h"

static owns_status project(owns_scheme *scheme, owns_complex *q) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const owns_system *system = scheme->march->system;
  OWNS_TRY(owns_coupled_factor(chain, scheme->recursion.minus[0]));
  const int middle = scheme->recursion.order;
  owns_pencil_apply(system->pencil,
                    owns_hyperbolic_at(&chain->form, scheme->recursion.minus[0], -1), q,
                    chain->rhs + (size_t)middle * system->size);
  return owns_coupled_solve(chain, middle, q);
}

owns_status owns_start_p(owns_walk *walk) {
  owns_coupled *chain;
  OWNS_TRY(owns_coupled_create(walk->march, true, &chain));
  chain->form.scheme.project = project;
  return owns_scheme_start(&chain->form.scheme, walk);
}
