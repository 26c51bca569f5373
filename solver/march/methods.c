#include "march/methods.h"

enum { METHODS = OWNS_METHOD_LST + 1 };

static const owns_method_kind *const methods[METHODS] = {
    [OWNS_METHOD_R] = &owns_method_r,     [OWNS_METHOD_P] = &owns_method_p,
    [OWNS_METHOD_O] = &owns_method_o,     [OWNS_METHOD_EXACT] = &owns_method_exact,
    [OWNS_METHOD_PSE] = &owns_method_pse, [OWNS_METHOD_GLOBAL] = &owns_method_global,
    [OWNS_METHOD_LST] = &owns_method_lst};

const owns_method_kind *owns_method_find(owns_method method) {
  return (unsigned)method < METHODS ? methods[method] : NULL;
}

void owns_method_refuses_forcing(const owns_problem *problem, const char *name,
                                 owns_faults *faults) {
  if (problem->forcing_count > 0) {
    owns_fault(faults, "/forcing", "cannot be taken by %s; owns-r and owns-p can", name);
  }
}

void owns_method_needs_mode(const owns_problem *problem, const char *name, owns_faults *faults) {
  owns_method_refuses_forcing(problem, name, faults);
  if (problem->inlet.type == OWNS_INLET_PROFILE) {
    owns_fault(faults, "/inlet/type",
               "must be mode for %s, which follows one wave; owns-r takes a profile", name);
  }
}
