/* Resolvent analysis: the forcings that the flow amplifies most, in Chu's energy. */
#ifndef OWNS_RESOLVENT_RESOLVENT_H
#define OWNS_RESOLVENT_RESOLVENT_H

#include "march/march.h"

/* Takes the place of a method's run. It writes march->gains and records the leading response; if
 * fields are streamed, every response and forcing. A forcing has unit energy, and its response has
 * the gain as its energy within the response window. */
owns_status owns_resolvent(owns_march *march);

#endif
