/* A job's mean flow, sampled for plots and downloads. It is not stored: the job gives it again. */
#ifndef OWNS_EXPORT_MEAN_H
#define OWNS_EXPORT_MEAN_H

#include "job/job.h"

/* The caller destroys the flow, before the job. */
api_status mean_create(const job_spec *job, owns_flow **flow, api_error *error);

enum { MEAN_EDDY = OWNS_P, MEAN_VARIABLES }; /* after those of owns_flow_sample */

/* Fills values[MEAN_VARIABLES][points]. */
api_status mean_sample(const owns_flow *flow, double x, size_t points, const double *y,
                       double *values, api_error *error);

/* Chooses points from y_min to y_max on which the flow is finely resolved at every x from low to
 * high, so that a file of it can be uploaded again. The caller frees *y. */
api_status mean_grid(const owns_flow *flow, double low, double high, double y_min, double y_max,
                     size_t *points, double **y, api_error *error);

#endif
