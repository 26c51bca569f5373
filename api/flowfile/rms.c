/* Tables of statistics write U for a mean, and u, v and w for the rms values about it. */
#include "flowfile/stages.h"

#include <math.h>

/* Turbulence falls below this share of its peak by a profile's outer end, even in a channel. A mean
 * v that is nowhere negative, or the w of a swept stream, is greatest there. */
static const double outer_share = 0.8;

static bool fades_like_rms(const double *f, const flowfile_key *points, size_t count) {
  double peak = 0;
  for (size_t i = 0; i < count; i++) {
    if (f[points[i].row] < 0) {
      return false;
    }
    peak = fmax(peak, f[points[i].row]);
  }
  return f[points[count - 1].row] < outer_share * peak;
}

static bool may_be_rms(const flowfile_rows *rows, flowfile_role role,
                       const flowfile_stations *stations) {
  const flowfile_label *label = &rows->label[role];
  if (!rows->column[role] || label->rank == CHOSEN_RANK || rows->label[ROLE_U].name[0] != 'U' ||
      label->name[0] != flowfile_role_name(role)[0]) {
    return false;
  }
  size_t alike = 0;
  for (size_t k = 0; k < stations->count; k++) {
    alike += fades_like_rms(rows->column[role], stations->points + stations->first[k],
                            stations->first[k + 1] - stations->first[k]);
  }
  return 2 * alike > stations->count;
}

flowfile_status flowfile_refuse_rms(flowfile_reading *reading, const flowfile_stations *stations) {
  const flowfile_rows *rows = &reading->rows;
  /* A single profile's v is not used. */
  const bool v = stations->count > 1 && may_be_rms(rows, ROLE_V, stations);
  const bool w = may_be_rms(rows, ROLE_W, stations);
  if (!v && !w) {
    return FLOWFILE_OK;
  }
  const flowfile_role role = v ? ROLE_V : ROLE_W;
  const char *name = rows->label[role].name;
  return FLOWFILE_ASK(reading->error, "columns",
                      "\"%s\" beside \"%s\" may be an rms value, since it is never negative and "
                      "fades outside the layer; leave such columns out with columns=%s=%s, or keep "
                      "a mean velocity with columns=%s=%s",
                      name, rows->label[ROLE_U].name, flowfile_role_name(role), v && w ? ",w=" : "",
                      flowfile_role_name(role), name);
}
