/* OWNS-P: after each step, q is projected by a two-sided coupled recursion. The chain jumps by q at
 * its middle vector, and that vector is the projection. */
#include "march/coupled.h"
#include "march/methods.h"

static owns_status project(owns_scheme *scheme, owns_complex *q) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const owns_system *system = scheme->march->system;
  OWNS_TRY(owns_coupled_factor(chain, scheme->recursion.minus[0]));
  const int middle = scheme->recursion.order;
  const owns_blend jump = owns_hyperbolic_at(&chain->form, scheme->recursion.minus[0]);
  owns_pencil_apply(&system->pencil, (owns_blend){-jump.l, -jump.a, -jump.c}, q,
                    chain->rhs + (ptrdiff_t)middle * system->pencil.size);
  return owns_coupled_solve(chain, middle, q);
}

static owns_status run(owns_march *march) {
  owns_coupled chain;
  OWNS_TRY(owns_coupled_init(march, true, &chain));
  chain.form.scheme.project = project;
  return owns_scheme_run(&chain.form.scheme);
}

const owns_method_kind owns_method_p = {
    .name = "owns-p", .run = run, .filters = true, .costly = true};
