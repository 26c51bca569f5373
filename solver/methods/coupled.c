#include "methods/hyperbolic.h"

static void release(owns_coupled *chain) {
  if (chain->factored) {
    owns_scope_close(chain->form.scheme.march->context, chain->scope);
    chain->factored = false;
  }
}

static owns_status begin_leg(owns_scheme *scheme, const owns_leg *leg,
                             owns_filter_request request) {
  owns_coupled *chain = (owns_coupled *)scheme;
  release(chain);
  chain->form.centre = leg->carrier;
  const owns_march *march = scheme->march;
  request.pole_count = chain->two_sided ? request.pole_count : 0; /* OWNS-O's step is one-way */
  /* Steady disturbances have no carrier, and the march's length sets their scale. */
  const double width = fmax(fmax(fabs(leg->carrier), leg->spread), 1 / owns_march_length(march));
  return owns_filter_choose_coupled(march->context, &march->numerics, &request, leg->carrier, width,
                                    &scheme->recursion);
}

owns_status owns_coupled_create(const owns_march *march, bool two_sided, owns_coupled **chain) {
  OWNS_NEW(march->context, *chain, 1);
  OWNS_NEW(march->context, (*chain)->waves, march->system->size);
  OWNS_NEW(march->context, (*chain)->work, march->system->size);
  OWNS_TRY(owns_hyperbolic_init(march, &(*chain)->form));
  (*chain)->two_sided = two_sided;
  (*chain)->form.scheme.begin_leg = begin_leg;
  march->context->cost.kernel = "umfpack";
  return OWNS_OK;
}

bool owns_coupled_removes(const owns_coupled *chain, size_t row) {
  return chain->waves[row].speed * owns_march_direction(chain->form.scheme.march) < 0;
}

static int links_of(const owns_coupled *chain) {
  return (chain->two_sided ? 2 : 1) * chain->form.scheme.recursion.order;
}

/* The rows of Q(shift) along the removed characteristics, or along the others. */
static void add_end(const owns_coupled *chain, bool removed, owns_complex shift, int vector,
                    owns_assembly *assembly) {
  const owns_system *system = chain->form.scheme.march->system;
  const int size = (int)system->size;
  for (int column = 0; column < size; column++) {
    owns_column entries;
    owns_pencil_column(system->pencil, owns_hyperbolic_at(&chain->form, shift, 1), column,
                       &entries);
    for (int k = 0; k < entries.count * OWNS_UNKNOWNS; k++) {
      const int equation = entries.row[k / OWNS_UNKNOWNS];
      const int row = chain->waves[equation].row[k % OWNS_UNKNOWNS];
      if (row >= 0 && owns_coupled_removes(chain, (size_t)row) == removed) {
        owns_assembly_add(assembly, row, vector * size + column,
                          chain->waves[row].left[system->unknown[equation].variable] *
                              entries.value[k / OWNS_UNKNOWNS]);
      }
    }
  }
}

static owns_status fill(void *user, owns_assembly *assembly) {
  const owns_coupled *chain = user;
  const owns_recursion *recursion = &chain->form.scheme.recursion;
  const owns_pencil *pencil = chain->form.scheme.march->system->pencil;
  const int links = links_of(chain), middle = links - recursion->order;
  for (int k = 0; k < links; k++) {
    const int j = k < middle ? middle - 1 - k : k - middle;
    const owns_blend plus = owns_hyperbolic_at(&chain->form, recursion->plus[j], 1);
    const owns_blend minus = owns_hyperbolic_at(&chain->form, recursion->minus[j], -1);
    owns_assembly_add_block(assembly, pencil, plus, k + 1, k);
    owns_assembly_add_block(assembly, pencil, minus, k + 1, k + 1);
  }
  add_end(chain, false, chain->shift, 0, assembly);
  add_end(chain, true, recursion->plus[0], links, assembly);
  return OWNS_OK;
}

/* As a band, the first vector comes when the links have filled in the diagonal that its T- rows
 * lack. Left to itself UMFPACK is slower, and its pivots can grow until no digit is left. */
static owns_status analyse(const owns_coupled *chain) {
  const owns_system *system = chain->form.scheme.march->system;
  int *order;
  OWNS_NEW(system->context, order, chain->matrix.size);
  const double entries = owns_order_as_band(system->pencil, links_of(chain) + 1, order);
  return owns_sparse_lu_analyse(chain->lu, order, entries);
}

owns_status owns_coupled_factor(owns_coupled *chain, owns_complex shift) {
  const owns_system *system = chain->form.scheme.march->system;
  owns_context *context = system->context;
  if (chain->factored && system->flow->parallel && shift == chain->shift) {
    return OWNS_OK;
  }
  release(chain);
  chain->shift = shift;
  OWNS_TRY(owns_progress(context, 0));
  chain->scope = context->blocks;
  chain->factored = true;
  for (size_t row = 0; row < system->size; row++) {
    chain->waves[row] = owns_characteristic_at(system, row);
  }
  const double size = (links_of(chain) + 1.0) * (double)system->size;
  OWNS_TRY(owns_assemble(context, size, fill, chain, &chain->matrix));
  OWNS_NEW(context, chain->rhs, chain->matrix.size);
  OWNS_NEW(context, chain->solution, chain->matrix.size);
  OWNS_TRY(owns_sparse_lu_create(context, &chain->matrix, true, &chain->lu));
  OWNS_TRY(analyse(chain));
  OWNS_TRY(owns_progress(context, 0));
  return owns_sparse_lu_factor(chain->lu);
}

owns_status owns_coupled_solve(owns_coupled *chain, int vector, owns_complex *q) {
  const owns_march *march = chain->form.scheme.march;
  const size_t size = march->system->size;
  OWNS_TRY(
      owns_assembled_solve(march->context, &chain->matrix, chain->lu, chain->rhs, chain->solution));
  owns_copy(size, chain->solution + (size_t)vector * size, q);
  return OWNS_OK;
}
