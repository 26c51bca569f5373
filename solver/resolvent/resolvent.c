#include "resolvent/resolvent.h"

#include "march/record.h"
#include "resolvent/energy.h"
#include "resolvent/svd.h"

#include <math.h>

static owns_status weigh_responses(const owns_map *map, double **weight) {
  const owns_march *march = map->march;
  const owns_window window = march->problem->resolvent.response;
  const size_t size = (size_t)march->system->pencil.size;
  OWNS_NEW(march->context, *weight, size * (size_t)map->stations);
  for (int n = 0; n < map->stations; n++) {
    const double length = owns_hat_integral(map->stations, map->x, n, window.x_min, window.x_max);
    owns_response_weights(march->system, window, map->x[n], length, *weight + size * (size_t)n);
  }
  return OWNS_OK;
}

static owns_status record_response(const owns_map *map, owns_svd *svd, int k) {
  const size_t size = (size_t)map->march->system->pencil.size;
  const owns_complex *q = owns_svd_response(svd, k);
  OWNS_TRY(k > 0 ? owns_recorder_select(map->march, 2 * k) : OWNS_OK);
  for (int n = 0; n < map->stations; n++) {
    OWNS_TRY(owns_march_record(map->march, map->x[n], map->phase[n], NAN, q + size * (size_t)n));
  }
  return OWNS_OK;
}

/* Follows the recording of response k. */
static owns_status record_forcing(const owns_map *map, owns_svd *svd, int k) {
  const owns_complex *forcing = NULL;
  owns_complex *f = NULL;
  OWNS_NEW(map->march->context, f, map->march->system->pencil.size);
  OWNS_TRY(owns_svd_forcing(svd, &forcing));
  OWNS_TRY(owns_recorder_select(map->march, 2 * k + 1));
  for (int n = 0; n < map->stations; n++) {
    map->forcing_at(map, forcing, n, f);
    OWNS_TRY(owns_march_record(map->march, map->x[n], map->phase[n], NAN, f));
  }
  return OWNS_OK;
}

owns_status owns_resolvent(owns_march *march) {
  const int count = march->problem->resolvent.gains;
  owns_map map;
  if (march->problem->method == OWNS_METHOD_GLOBAL) {
    OWNS_TRY(owns_map_create_global(march, &map));
  } else {
    OWNS_TRY(owns_map_create_one_way(march, &map));
    march->context->cost.marches--; /* the map counts its own; the caller counted one */
  }
  double *weight = NULL;
  owns_svd *svd = NULL;
  OWNS_TRY(weigh_responses(&map, &weight));
  /* A coarse pass, which only measures the error, has a looser filter and may stop sooner too. */
  const double tolerance = fmax(march->problem->numerics.tolerance, 2 * march->filter_goal);
  OWNS_TRY(owns_svd_create(&map, weight, count, tolerance, &svd));
  for (int k = 0; k < count; k++) {
    march->gains[k] = owns_svd_gain(svd, k);
  }
  if (!owns_recorder_streams(march)) {
    return record_response(&map, svd, 0);
  }
  for (int k = 0; k < count; k++) {
    OWNS_TRY(record_response(&map, svd, k));
    OWNS_TRY(record_forcing(&map, svd, k));
  }
  return OWNS_OK;
}
