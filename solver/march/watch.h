/* Tells a march that has blown up from one that grows as the flow's instabilities allow. */
#ifndef OWNS_MARCH_WATCH_H
#define OWNS_MARCH_WATCH_H

#include "march/march.h"

typedef struct {
  double x;         /* of the last station */
  double reference; /* the most that the inlet and forcing could have grown to by then */
  double allowance; /* on top of that, for transient growth */
  int leg;          /* that x lies in */
  double growth;    /* the fastest rate of any kept mode there; NAN before it is found */
} owns_watch;

owns_watch owns_watch_start(const owns_march *march);

/* `size` is the largest magnitude in q. OWNS_NUMERICAL if no real disturbance could be so large. */
owns_status owns_watch_check(owns_watch *watch, const owns_march *march, double x, double size);

/* The failure of a march that has blown up near x. */
owns_status owns_watch_fail(const owns_march *march, double x);

#endif
