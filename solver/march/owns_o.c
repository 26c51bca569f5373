/* OWNS-O: only the characteristics that run with the march are stepped. The others follow from a
 * one-sided coupled recursion, as they would at a non-reflecting outflow. */
#include "march/coupled.h"
#include "march/methods.h"

typedef struct {
  owns_coupled chain;
  owns_complex *solved;
} outflow;

static owns_status resolve(owns_scheme *scheme, owns_complex shift, const owns_complex *q,
                           const owns_complex *f, owns_complex *out) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const owns_pencil *pencil = &scheme->march->system->pencil;
  OWNS_TRY(owns_coupled_factor(chain, shift));
  owns_pencil_apply(pencil, owns_hyperbolic_flux(&chain->form), q, out);
  for (int row = 0; row < pencil->size; row++) {
    const int first = row - row % pencil->block;
    chain->rhs[row] = 0;
    for (int equation = 0; equation < pencil->block; equation++) {
      chain->rhs[row] += owns_coupled_share(chain, false, row, equation) *
                         (out[first + equation] + (f ? f[first + equation] : 0));
    }
  }
  return owns_coupled_solve(chain, 0, out);
}

/* The Pade step holds the recursion at its midpoint. An implicit step of next to no length, about
 * the carrier, brings the characteristics that follow from it up to date. */
static owns_status catch_up(owns_scheme *scheme, owns_complex *q) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const owns_march *march = scheme->march;
  const int size = march->system->pencil.size;
  const double h = 1e-3 * march->legs[0].dx;
  OWNS_TRY(resolve(scheme, chain->form.centre - I / h, q, NULL, ((outflow *)scheme)->solved));
  for (int k = 0; k < size; k++) {
    q[k] = -((outflow *)scheme)->solved[k] / h;
  }
  return OWNS_OK;
}

static owns_status run(owns_march *march) {
  outflow method;
  OWNS_TRY(owns_coupled_init(march, false, &method.chain));
  OWNS_NEW(march->context, method.solved, march->system->pencil.size);
  owns_scheme *scheme = &method.chain.form.scheme;
  scheme->resolve = resolve;
  if (march->problem->numerics.integrator == OWNS_INTEGRATOR_PADE &&
      !march->system->flow->parallel) {
    scheme->project = catch_up;
  }
  return owns_scheme_run(scheme);
}

static int check(const owns_problem *problem, owns_fault_fn *report, void *user) {
  owns_faults faults = {.report = report, .user = user};
  owns_method_refuses_forcing(problem, "owns-o", &faults);
  return faults.count;
}

const owns_method_kind owns_method_o = {
    .name = "owns-o", .run = run, .check = check, .filters = true, .costly = true};
