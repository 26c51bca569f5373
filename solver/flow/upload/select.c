/* Which of the user's stations to use. A fine table has far more than interpolation needs, and
 * reading one costs much less than building its splines. */
#include "flow/upload/table.h"

enum { FEW_STATIONS = 256 }; /* so few are quick to build, and are all kept */
enum { MAX_STRIDE = 32 };    /* a longer one would save little more */

/* A station is passed over if even a straight line between its neighbours comes this close. */
static const double tolerance = 3e-5;
static const double v_tolerance = 3e-6;    /* v and u'v' are an order smaller than u */
static const double eddy_tolerance = 3e-4; /* relative: an eddy viscosity has no scale of its own */

static owns_slice slice_of(const owns_flow_data *data, const owns_table *table, size_t station) {
  const double *fields[OWNS_TABLE_FIELDS] = {data->u, data->v,   data->w,   table->stress,
                                             data->T, data->rho, data->eddy};
  const size_t first = data->first[station];
  owns_slice made = {
      data->x[station], (int)(data->first[station + 1] - first), data->y + first, {0}};
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    made.f[field] = fields[field] && table->has[field] ? fields[field] + first : NULL;
  }
  return made;
}

static owns_status check_slice(owns_context *context, const owns_slice *data) {
  for (int i = 0; i < data->count; i++) {
    if (!isfinite(data->y[i]) || (i > 0 && data->y[i] <= data->y[i - 1])) {
      return OWNS_FAIL(context, OWNS_BAD_INPUT, "y does not ascend in the profile at x = %g",
                       data->x);
    }
  }
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    const double floor = field == OWNS_TABLE_T || field == OWNS_TABLE_RHO ? 0 : -INFINITY;
    for (int i = 0; data->f[field] && i < data->count; i++) {
      if (!(data->f[field][i] > floor && data->f[field][i] < INFINITY)) {
        return OWNS_FAIL(context, OWNS_BAD_INPUT,
                         "the mean flow holds %g at x = %g, y = %g: values must be finite, and "
                         "temperature and density positive",
                         data->f[field][i], data->x, data->y[i]);
      }
    }
  }
  return OWNS_OK;
}

static owns_status check_stations(owns_context *context, const owns_flow_data *data) {
  for (size_t k = 0; k < data->stations; k++) {
    const size_t count = data->first[k + 1] - data->first[k];
    if (!isfinite(data->x[k]) || (k > 0 && data->x[k] <= data->x[k - 1])) {
      return OWNS_FAIL(context, OWNS_BAD_INPUT, "the mean flow's stations do not ascend in x");
    }
    if (count < OWNS_TRAVERSE_MIN_POINTS || count > OWNS_TABLE_MAX_COUNT) {
      return OWNS_FAIL(context, OWNS_BAD_INPUT,
                       "the profile at x = %g has %zu points; it needs from %d to %d", data->x[k],
                       count, OWNS_TRAVERSE_MIN_POINTS, OWNS_TABLE_MAX_COUNT);
    }
  }
  return OWNS_OK;
}

static bool same_grid(const owns_slice *a, const owns_slice *b) {
  return a->count == b->count && memcmp(a->y, b->y, (size_t)a->count * sizeof *a->y) == 0;
}

static bool lies_between(const owns_slice *left, const owns_slice *middle,
                         const owns_slice *right) {
  if (!same_grid(left, middle)) {
    return false;
  }
  const double t = (middle->x - left->x) / (right->x - left->x);
  bool close = true;
  for (int field = 0; close && field < OWNS_TABLE_FIELDS; field++) {
    const double *a = left->f[field], *b = right->f[field], *f = middle->f[field];
    const double share = field == OWNS_TABLE_EDDY ? eddy_tolerance : 0;
    const bool small = field == OWNS_TABLE_V || field == OWNS_TABLE_STRESS;
    const double floor = share > 0 ? 0 : small ? v_tolerance : tolerance;
    for (int i = 0; a && b && f && i < middle->count; i++) {
      close &= fabs(a[i] + t * (b[i] - a[i]) - f[i]) <= floor + share * fabs(f[i]);
    }
  }
  return close;
}

static bool can_skip(const owns_flow_data *data, const owns_table *table, size_t from,
                     size_t stride) {
  if (from + stride >= data->stations) {
    return false;
  }
  const owns_slice left = slice_of(data, table, from);
  const owns_slice right = slice_of(data, table, from + stride);
  bool close = same_grid(&left, &right);
  for (size_t k = 0; close && k + 1 < stride; k++) {
    /* From the middle, where a failure is likeliest. */
    const owns_slice middle = slice_of(data, table, from + 1 + (k + stride / 2) % (stride - 1));
    close = lies_between(&left, &middle, &right);
  }
  return close;
}

owns_status owns_table_select(owns_context *context, const owns_flow_data *data, owns_table *table,
                              owns_slice **slices) {
  OWNS_TRY(check_stations(context, data));
  OWNS_NEW(context, *slices, data->stations);
  size_t stride = 1;
  for (size_t k = 0; k < data->stations; k += stride) {
    owns_slice *slice = &(*slices)[table->stations++];
    *slice = slice_of(data, table, k);
    OWNS_TRY(check_slice(context, slice));
    stride *= data->stations > FEW_STATIONS && stride < MAX_STRIDE ? 2 : 1;
    while (stride > 1 && !can_skip(data, table, k, stride)) {
      stride /= 2;
    }
  }
  return OWNS_OK;
}
