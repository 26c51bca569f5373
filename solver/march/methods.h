/* The rows of the table in methods.c. */
#ifndef OWNS_MARCH_METHODS_H
#define OWNS_MARCH_METHODS_H

#include "core/faults.h"
#include "march/march.h"

extern const owns_method_kind owns_method_r, owns_method_p, owns_method_o, owns_method_exact,
    owns_method_pse, owns_method_global, owns_method_lst;

/* For a method that follows one wave: records a fault for forcing, or for an inlet that is not a
 * mode. */
void owns_method_needs_mode(const owns_problem *problem, const char *name, owns_faults *faults);

/* Records a fault if the problem has forcing, which the method named cannot take. */
void owns_method_refuses_forcing(const owns_problem *problem, const char *name,
                                 owns_faults *faults);

#endif
