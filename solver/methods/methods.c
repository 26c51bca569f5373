#include "methods/methods.h"

static const owns_method_kind methods[] = {
    [OWNS_METHOD_R] = {"owns-r", owns_start_r, .filters = true},
    [OWNS_METHOD_P] = {"owns-p", owns_start_p, .filters = true, .costly = true},
    [OWNS_METHOD_O] = {"owns-o", owns_start_o, .filters = true, .unforced = true, .costly = true},
    [OWNS_METHOD_EXACT] = {"owns-exact", owns_start_exact, .costly = true},
    [OWNS_METHOD_PSE] = {"pse", owns_start_pse, .unforced = true, .one_wave = true,
                         .parabolised = true},
    [OWNS_METHOD_GLOBAL] = {"global", owns_start_global, .costly = true},
    [OWNS_METHOD_LST] = {"lst", owns_start_lst, .unforced = true, .one_wave = true},
    [OWNS_METHOD_TWO_WAY] = {"two-way", owns_start_two_way, .filters = true}};

const owns_method_kind *owns_method_find(owns_method method) {
  return (size_t)method < sizeof methods / sizeof *methods ? &methods[method] : NULL;
}

owns_status owns_walk_start(const owns_method_kind *method, const owns_march *march,
                            owns_walk *walk) {
  *walk = (owns_walk){.march = march, .x = march->start, .alpha = NAN};
  owns_system_freeze(march->system, march->start, OWNS_SPREADING);
  return method->start(walk);
}

bool owns_sets_one_way(const owns_numerics *numerics) {
  return owns_recursion_is_given(numerics) || numerics->recursion.sequential ||
         numerics->integrator != OWNS_INTEGRATOR_PADE || numerics->bound_waves == OWNS_BOUND_REMOVE;
}

bool owns_is_fused(const owns_problem *problem) {
  return (problem->method == OWNS_METHOD_R || problem->method == OWNS_METHOD_TWO_WAY) &&
         problem->numerics.integrator == OWNS_INTEGRATOR_PADE;
}

bool owns_takes_long_steps(const owns_problem *problem) {
  return owns_is_fused(problem) && !problem->numerics.recursion.sequential &&
         !owns_recursion_is_given(&problem->numerics);
}
