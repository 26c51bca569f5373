/* Collects what is wrong with a problem. */
#ifndef OWNS_CORE_FAULTS_H
#define OWNS_CORE_FAULTS_H

#include "core/context.h"

typedef struct {
  owns_fault_fn *report; /* may be NULL */
  void *user;
  int count;
} owns_faults;

__attribute__((format(printf, 3, 4))) void owns_fault(owns_faults *faults, const char *where,
                                                      const char *format, ...);

/* A report that makes the first fault the error of the context that is its `user`. */
owns_fault_fn owns_fail_on_fault;

/* Each of these returns whether the value is good, and records a fault if not. NAN never is. */
bool owns_require_finite(owns_faults *faults, const char *where, double value);
bool owns_require_positive(owns_faults *faults, const char *where, double value);
bool owns_require_between(owns_faults *faults, const char *where, double value, double low,
                          double high);

#endif
