/* Whether a profile of the user's is a jet's, which a job must know before its flow is made. */
#include "flow/upload/table.h"

/* Shares of the peak's excess over the slower end. */
static const double least_middle = 0.6; /* a round flow that is slower on its axis is a ring */
static const double most_step = 0.4;    /* a plane one whose ends differ more is a mixing layer */
static const double most_dip = 0.3;     /* one that falls further below its ends has a wake */

static const double least_excess = 5e-3; /* of the peak: anything less may be a stream's drift */

bool owns_flow_is_jet_at(const owns_flow_spec *spec, size_t station) {
  const owns_flow_data *data = spec->data;
  if (spec->geometry == OWNS_GEOMETRY_WALL || !data || data->stations < 2 || !data->first ||
      !data->y || !data->u || data->first[station + 1] <= data->first[station]) {
    return false;
  }
  const double *y = data->y + data->first[station], *u = data->u + data->first[station];
  const size_t last = data->first[station + 1] - data->first[station] - 1;
  size_t axis = 0;
  double peak = u[0], least = u[0];
  for (size_t i = 1; i <= last; i++) {
    axis = fabs(y[i]) < fabs(y[axis]) ? i : axis;
    peak = fmax(peak, u[i]);
    least = fmin(least, u[i]);
  }
  const bool round = spec->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const double outer = round ? u[y[0] + y[last] < 0 ? 0 : last] : fmin(u[0], u[last]);
  const double excess = peak - outer;
  if (!(peak > 0 && excess > least_excess * peak && outer - least < most_dip * excess)) {
    return false;
  }
  return round ? u[axis] - outer > least_middle * excess
               : fabs(u[0] - u[last]) < most_step * excess;
}
