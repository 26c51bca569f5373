/* How far the grid reaches in y, and its sponges. */
#ifndef OWNS_PLAN_DOMAIN_H
#define OWNS_PLAN_DOMAIN_H

#include "plan/scales.h"

/* Each pair is (below, above). */
typedef struct {
  double source[2];   /* the layer, the forcing and an inlet profile lie between these */
  double watched[2];  /* and with them, the probes and observers */
  double edge[2];     /* of the physical domain */
  double sponge[2];   /* its depth; zero at a wall or an axis */
  double strength[2]; /* sigma at its far end */
  double decay[2];    /* the rate at which an instability wave dies away from the layer */
} owns_domain;

/* `room` scales the margins and sponges, so that a second march can show what they cost. */
owns_domain owns_domain_choose(const owns_scales *scales, double room);

/* The sponge's sigma at y. */
double owns_domain_sigma(const owns_domain *domain, double y);

/* The imaginary part that the sponges add to the frequency of sound crossing the whole domain. */
double owns_domain_loss(const owns_domain *domain);

#endif
