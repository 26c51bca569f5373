/* The columns from which a job may derive an eddy viscosity: u'v', k, epsilon and omega.
 *
 * Most jobs never read them, so nothing that is wrong with one costs the file a point or is a
 * reason to refuse it. The column is mended, or left out with a note. */
#include "flowfile/dataset.h"
#include "flowfile/stages.h"

#include <math.h>
#include <stdio.h>

/* A rate that is negative at more of its points is something else, as omega is a vorticity. */
static const double most_negative = 0.1;

void flowfile_leave_out(flowfile_reading *reading, flowfile_role role, const char *reason) {
  static const char *const codes[] = {"uv-unused", "k-unused", "epsilon-unused", "omega-unused"};
  flowfile_note(reading, codes[role - ROLE_UV], "\"%s\" can give no eddy viscosity: %s.",
                reading->rows.label[role].name, reason);
  flowfile_discard(reading, role);
}

/* Along straight lines, and level beyond the first and last values. False if most are missing. */
static bool fill_gaps(double *values, const flowfile_key *points, size_t count) {
  size_t present = 0;
  size_t filled = 0;
  for (size_t i = 0; i < count; i++) {
    const double here = values[points[i].row];
    if (isnan(here)) {
      continue;
    }
    const flowfile_key *before = &points[filled > 0 ? filled - 1 : i];
    for (; filled < i; filled++) {
      const double t =
          present > 0 ? (points[filled].at - before->at) / (points[i].at - before->at) : 1;
      values[points[filled].row] = values[before->row] + t * (here - values[before->row]);
    }
    filled++;
    present++;
  }
  for (; present > 0 && filled < count; filled++) {
    values[points[filled].row] = values[points[filled - 1].row];
  }
  return 4 * present >= count;
}

static void settle(flowfile_reading *reading, const flowfile_stations *stations,
                   flowfile_role role) {
  double *values = reading->rows.column[role];
  const size_t *first = stations->first;
  for (size_t k = 0; k < stations->count; k++) {
    if (!fill_gaps(values, stations->points + first[k], first[k + 1] - first[k])) {
      char reason[96];
      snprintf(reason, sizeof reason, "it is missing from the profile at x = %g", stations->x[k]);
      flowfile_leave_out(reading, role, reason);
      return;
    }
  }
  size_t negative = 0;
  size_t zero = 0;
  for (size_t i = 0; i < first[stations->count]; i++) {
    negative += values[stations->points[i].row] < 0;
    zero += values[stations->points[i].row] == 0;
  }
  if (zero == first[stations->count]) {
    flowfile_leave_out(reading, role, "it is zero everywhere");
  } else if (role != ROLE_UV && (double)negative > most_negative * (double)first[stations->count]) {
    flowfile_leave_out(reading, role, "it is negative in too many places");
  }
}

void flowfile_settle_turbulence(flowfile_reading *reading, const flowfile_stations *stations) {
  for (int role = ROLE_UV; role <= ROLE_OMEGA; role++) {
    if (reading->rows.column[role]) {
      settle(reading, stations, role);
    }
  }
}

json_t *flowfile_eddy_models(const flowfile *dataset) {
  double *const *field = dataset->field;
  const bool allowed[] = {[OWNS_EDDY_GIVEN] = field[FIELD_EDDY] != NULL,
                          [OWNS_EDDY_SHEAR_STRESS] = field[FIELD_UV] != NULL,
                          [OWNS_EDDY_K_EPSILON] = field[FIELD_K] && field[FIELD_EPSILON],
                          [OWNS_EDDY_K_OMEGA] = field[FIELD_K] && field[FIELD_OMEGA],
                          [OWNS_EDDY_MIXING_LENGTH] = !dataset->header->disturbance};
  json_t *names = json_array();
  for (size_t model = 0; model < sizeof allowed / sizeof *allowed; model++) {
    if (allowed[model]) {
      json_array_append_new(names, json_string(flowfile_eddy_names[model]));
    }
  }
  return names;
}

const char *const flowfile_eddy_names[] = {"given",   "shear-stress",  "k-epsilon",
                                           "k-omega", "mixing-length", NULL};
