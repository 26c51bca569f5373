#include "march/march.h"

static const owns_method_kind recursive = {.name = "owns-r", .run = owns_march_fused, .filters = true};

static const owns_method_kind *const methods[] = {[OWNS_METHOD_R] = &recursive};

const owns_method_kind *owns_method_find(owns_method method) {
  return (size_t)method < sizeof methods / sizeof *methods ? methods[method] : NULL;
}
