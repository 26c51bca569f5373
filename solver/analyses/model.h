#ifndef OWNS_ANALYSES_MODEL_H
#define OWNS_ANALYSES_MODEL_H

#include "analyses/plan.h"

/* Warns of what the one-way model has left out of this pass, where that is over the tolerance. */
void owns_review_model(const owns_plan *plan, const owns_pass *pass);

#endif
