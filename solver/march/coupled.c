#include "march/coupled.h"

#include "linear/coefficients.h"
#include "march/assembly.h"
#include "march/coupled_parameters.h"

#include <math.h>
#include <string.h>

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
  const double length = fabs(march->problem->x.end - march->problem->x.start);
  const double width = fmax(fmax(fabs(leg->carrier), leg->spread), 1 / length);
  return owns_coupled_parameters(march->context, &march->problem->numerics, &request, leg->carrier,
                                 width, &scheme->recursion);
}

owns_status owns_coupled_init(owns_march *march, bool two_sided, owns_coupled *chain) {
  *chain = (owns_coupled){.two_sided = two_sided};
  OWNS_TRY(owns_hyperbolic_init(march, &chain->form));
  chain->form.scheme.begin_leg = begin_leg;
  OWNS_NEW(march->context, chain->waves, march->system->grid.points);
  march->context->cost.kernel = "umfpack";
  return OWNS_OK;
}

double owns_coupled_share(const owns_coupled *chain, bool removed, int row, int equation) {
  const owns_march *march = chain->form.scheme.march;
  const int block = march->system->pencil.block, wave = row % block;
  const owns_characteristics *waves = &chain->waves[row / block];
  return (waves->speed[wave] * march->legs[0].dx < 0) == removed ? waves->left[wave][equation] : 0;
}

static int links_of(const owns_coupled *chain) {
  return (chain->two_sided ? 2 : 1) * chain->form.scheme.recursion.order;
}

/* The rows of Q(shift) along the removed characteristics, or along the others. */
static void add_end(const owns_coupled *chain, bool removed, owns_complex shift, int vector,
                    owns_assembly *assembly) {
  const owns_pencil *pencil = &chain->form.scheme.march->system->pencil;
  const owns_blend blend = owns_hyperbolic_at(&chain->form, shift);
  for (int column = 0; column < pencil->size; column++) {
    int row[OWNS_MAX_COLUMN];
    owns_complex value[OWNS_MAX_COLUMN];
    const int count = owns_pencil_column(pencil, blend, column, row, value);
    for (int k = 0; k < count; k++) {
      const int equation = row[k] % pencil->block, first = row[k] - equation;
      for (int wave = first; wave < first + pencil->block; wave++) {
        owns_assembly_add(assembly, wave, vector * pencil->size + column,
                          owns_coupled_share(chain, removed, wave, equation) * value[k]);
      }
    }
  }
}

static owns_status fill(void *user, owns_assembly *assembly) {
  const owns_coupled *chain = user;
  const owns_recursion *recursion = &chain->form.scheme.recursion;
  const owns_pencil *pencil = &chain->form.scheme.march->system->pencil;
  const int links = links_of(chain), middle = links - recursion->order;
  for (int k = 0; k < links; k++) {
    const int j = k < middle ? middle - 1 - k : k - middle;
    const owns_blend minus = owns_hyperbolic_at(&chain->form, recursion->minus[j]);
    owns_assembly_add_block(assembly, pencil, owns_hyperbolic_at(&chain->form, recursion->plus[j]),
                            k + 1, k);
    owns_assembly_add_block(assembly, pencil, (owns_blend){-minus.l, -minus.a, -minus.c}, k + 1,
                            k + 1);
  }
  add_end(chain, false, chain->shift, 0, assembly);
  add_end(chain, true, recursion->plus[0], links, assembly);
  return OWNS_OK;
}

/* Point by point, so that the matrix is a band. The first vector comes last at each point, when the
 * links have filled in the diagonal that its T- rows lack. Left to itself UMFPACK is slower, and
 * its pivots can grow until no digit is left. */
static owns_status analyse(const owns_coupled *chain) {
  const owns_system *system = chain->form.scheme.march->system;
  const int block = system->pencil.block, vectors = links_of(chain) + 1;
  int *order;
  OWNS_NEW(system->context, order, chain->matrix.size);
  for (int k = 0; k < chain->matrix.size; k++) {
    const int vector = (k / block + 1) % vectors, point = k / (block * vectors);
    order[k] = vector * system->pencil.size + point * block + k % block;
  }
  OWNS_TRY(owns_sparse_lu_analyse(chain->lu, order));
  owns_sparse_lu_expect(chain->lu, (2.0 * OWNS_REACH - 1) * block * vectors * chain->matrix.size);
  return OWNS_OK;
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
  chain->scope = owns_scope_open(context);
  chain->factored = true;
  for (int i = 0; i < system->grid.points; i++) {
    chain->waves[i] = owns_characteristics_at(system, i);
  }
  const double size = (links_of(chain) + 1.0) * system->pencil.size;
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
  const size_t size = (size_t)march->system->pencil.size;
  OWNS_TRY(
      owns_assembled_solve(march->context, &chain->matrix, chain->lu, chain->rhs, chain->solution));
  memcpy(q, chain->solution + (size_t)vector * size, size * sizeof *q);
  return OWNS_OK;
}
