#include "export/mean.h"

#include "fields/reader.h"
#include "job/spec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_POINTS = 33, MOST_POINTS = 4000, STATIONS = 9, MOST_PASSES = 30 };

/* The error of straight lines between the points. A spline through them does far better. */
static const double tolerance = 2e-4;

static api_status refuse(owns_status status, const owns_error *cause, api_error *error) {
  return api_fail(error, status == OWNS_NO_MEMORY ? API_NO_MEMORY : API_FAILED,
                  "cannot sample the mean flow: %s", cause->message);
}

api_status mean_create(const job_spec *job, owns_flow **flow, api_error *error) {
  const owns_problem *problem = &job->values.problem;
  owns_error cause;
  const owns_status status = owns_flow_create(&problem->flow, &problem->gas, flow, &cause);
  return status == OWNS_OK ? API_OK : refuse(status, &cause, error);
}

api_status mean_sample(const owns_flow *flow, double x, size_t points, const double *y,
                       double *values, api_error *error) {
  owns_error cause;
  owns_status status = owns_flow_sample(flow, x, points, y, values, &cause);
  double *eddy = memset(values + MEAN_EDDY * points, 0, points * sizeof *values);
  if (status == OWNS_OK && owns_flow_has_eddy(flow)) {
    status = owns_flow_sample_eddy(flow, x, points, y, eddy, &cause);
  }
  return status == OWNS_OK ? API_OK : refuse(status, &cause, error);
}

/* The grid, at the even places of `halved`, with the middle of each interval between. */
typedef struct {
  size_t points;
  double y[MOST_POINTS], halved[2 * MOST_POINTS], values[MEAN_VARIABLES * 2 * MOST_POINTS];
  bool split[MOST_POINTS];
} bisection;

static api_status mark_coarse(const owns_flow *flow, double x, bisection *grid, api_error *error) {
  const size_t count = 2 * grid->points - 1;
  const api_status status = mean_sample(flow, x, count, grid->halved, grid->values, error);
  for (size_t variable = 0; status == API_OK && variable < OWNS_P; variable++) {
    for (size_t j = 0; j + 1 < grid->points; j++) {
      const double *q = grid->values + variable * count + 2 * j;
      grid->split[j] |= fabs(q[1] - (q[0] + q[2]) / 2) > tolerance * fmax(1, fabs(q[1]));
    }
  }
  return status;
}

/* No interval may be more than twice as long as its neighbour. */
static void mark_abrupt(bisection *grid) {
  const double *y = grid->y;
  for (size_t j = 0; j + 1 < grid->points; j++) {
    const double below = j > 0 ? y[j] - y[j - 1] : INFINITY;
    const double above = j + 2 < grid->points ? y[j + 2] - y[j + 1] : INFINITY;
    grid->split[j] = y[j + 1] - y[j] > 3 * fmin(below, above);
  }
}

static api_status refine(const owns_flow *flow, double low, double high, bisection *grid,
                         api_error *error) {
  const size_t before = grid->points;
  for (size_t k = 0; k < 2 * before - 1; k++) {
    grid->halved[k] = (grid->y[k / 2] + grid->y[(k + 1) / 2]) / 2;
  }
  mark_abrupt(grid);
  for (size_t k = 0; k < STATIONS; k++) {
    const api_status status = mark_coarse(flow, field_spaced(low, high, STATIONS, k), grid, error);
    if (status != API_OK) {
      return status;
    }
  }
  grid->points = 0;
  for (size_t k = 0; k < 2 * before - 1; k++) {
    if (k % 2 == 0 || grid->split[k / 2]) {
      grid->y[grid->points++] = grid->halved[k];
    }
  }
  return API_OK;
}

api_status mean_grid(const owns_flow *flow, double low, double high, double y_min, double y_max,
                     size_t *points, double **y, api_error *error) {
  bisection *grid = calloc(1, sizeof *grid);
  *y = malloc(MOST_POINTS * sizeof **y);
  if (grid == NULL || *y == NULL) {
    free(grid);
    return api_fail_memory(error);
  }
  for (; grid->points < FIRST_POINTS; grid->points++) {
    grid->y[grid->points] = field_spaced(y_min, y_max, FIRST_POINTS, grid->points);
  }
  api_status status = API_OK;
  size_t before = 0;
  for (int pass = 0; status == API_OK && pass < MOST_PASSES && grid->points > before &&
                     grid->points <= MOST_POINTS / 2;
       pass++) {
    before = grid->points;
    status = refine(flow, low, high, grid, error);
  }
  for (*points = 0; *points < grid->points; ++*points) {
    (*y)[*points] = grid->y[*points];
  }
  free(grid);
  return status;
}
