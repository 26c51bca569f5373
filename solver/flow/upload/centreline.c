/* A jet's centreline, which says how the whole profile decays between stations.
 *
 * What happens on the axis over less than the jet's radius is noise, or is local to the axis, like
 * the corner at the end of a RANS potential core. So the line is blurred over that distance. */
#include "flow/upload/table.h"

static const double blur_share = 0.7;  /* of the radius: the Gaussian then falls by 1/e over one */
static const double blur_reach = 4;    /* deviations, past which the weights are negligible */
static const double lone_point = 1e-9; /* a variance in x so small gives no slope */

static owns_status check(owns_context *context, const owns_flow_data *data,
                         const owns_table *table) {
  const double far = owns_traverse_far(&table->profiles[0], OWNS_TABLE_U);
  const double excess = table->profiles[0].excess[OWNS_TABLE_U];
  for (size_t i = 0; i < data->axis_points; i++) {
    const double x = data->axis_x[i], u = data->axis_u[i];
    if (!isfinite(x) || !isfinite(u) || (i > 0 && x <= data->axis_x[i - 1])) {
      return OWNS_FAIL(context, OWNS_BAD_INPUT, "the centreline must be finite and ascend in x");
    }
    if (x >= table->x[0] && x <= table->x[table->stations - 1] && (u - far) * excess <= 0) {
      return OWNS_FAIL(context, OWNS_BAD_INPUT,
                       "the centreline has u = %g at x = %g, which contradicts the profiles; if "
                       "that marks missing data, upload the file with missing=%g",
                       u, x, u);
    }
  }
  return OWNS_OK;
}

/* The value at point `at` of the straight line fitted under a Gaussian of deviation `blur`. */
static double blurred(const owns_flow_data *data, size_t at, double blur) {
  const double *x = data->axis_x;
  size_t i = at;
  while (i > 0 && x[at] - x[i - 1] < blur_reach * blur) {
    i--;
  }
  double moment[3] = {0}, sum_u[2] = {0};
  for (; i < data->axis_points && x[i] - x[at] < blur_reach * blur; i++) {
    const double d = (x[i] - x[at]) / blur, weight = exp(-0.5 * d * d);
    moment[0] += weight;
    moment[1] += weight * d;
    moment[2] += weight * d * d;
    sum_u[0] += weight * data->axis_u[i];
    sum_u[1] += weight * d * data->axis_u[i];
  }
  const double determinant = moment[0] * moment[2] - moment[1] * moment[1];
  return determinant > lone_point * moment[0] * moment[0]
             ? (moment[2] * sum_u[0] - moment[1] * sum_u[1]) / determinant
             : sum_u[0] / moment[0];
}

owns_status owns_table_add_centreline(owns_context *context, const owns_flow_data *data,
                                      owns_table *table) {
  OWNS_TRY(check(context, data, table));
  OWNS_NEW(context, table->centreline.x, data->axis_points);
  OWNS_NEW(context, table->centreline.u, data->axis_points);
  OWNS_NEW(context, table->centreline.m, data->axis_points);
  double *x = table->centreline.x;
  int count = 0;
  for (size_t i = 0; i < data->axis_points; i++) {
    const double at = data->axis_x[i];
    const int k = owns_spline_locate(table->stations, table->x, at);
    const double t = owns_share_between(table->x[k], table->x[k + 1], at);
    const double blur = blur_share * ((1 - t) * table->profiles[k].layer.centre +
                                      t * table->profiles[k + 1].layer.centre);
    if (i == 0 || i + 1 == data->axis_points || at - x[count - 1] >= blur) {
      x[count] = at;
      table->centreline.u[count++] = blurred(data, i, blur);
    }
  }
  owns_spline_fit(count, x, table->centreline.u, OWNS_END_FREE, table->centreline.m, table->work);
  table->centreline.count = count;
  return OWNS_OK;
}
