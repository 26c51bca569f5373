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

/* Only the leading response is wanted unless fields are streamed. */
static owns_status record(const owns_map *map, const owns_svd *svd) {
  owns_march *march = map->march;
  const size_t size = (size_t)march->system->pencil.size;
  const int fields = owns_recorder_streams(march) ? 2 * march->problem->resolvent.gains : 1;
  owns_complex *forcing = NULL, *response = NULL, *f = NULL;
  OWNS_NEW(march->context, forcing, map->forcing_size);
  OWNS_NEW(march->context, response, size * (size_t)map->stations);
  OWNS_NEW(march->context, f, size);
  for (int field = 0; field < fields; field++) {
    const bool is_response = field % 2 == 0;
    if (is_response) {
      owns_svd_pair(svd, field / 2, forcing, response);
    }
    OWNS_TRY(field > 0 ? owns_recorder_select(march, field) : OWNS_OK);
    for (int n = 0; n < map->stations; n++) {
      if (!is_response) {
        map->forcing_at(map, forcing, n, f);
      }
      OWNS_TRY(owns_march_record(march, map->x[n], map->phase[n], NAN,
                                 is_response ? response + size * (size_t)n : f));
    }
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
  return record(&map, svd);
}
