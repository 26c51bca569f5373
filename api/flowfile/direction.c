/* Turns a file's axes round, so that the flow runs towards larger x. */
#include "flowfile/stages.h"
#include "flowfile/text.h"

#include <math.h>

static void negate(flowfile_rows *rows, flowfile_role role) {
  for (size_t i = 0; rows->column[role] && i < rows->count; i++) {
    rows->column[role][i] = 0 - rows->column[role][i];
  }
}

static void negate_velocity(flowfile_reading *reading, owns_variable component) {
  negate(&reading->rows, ROLE_RHO + component);
  negate(&reading->rows, ROLE_REAL + component);
  negate(&reading->rows, ROLE_IMAG + component);
  for (size_t i = 0; component == OWNS_U && i < reading->axis_count; i++) {
    reading->axis[i].u = -reading->axis[i].u;
  }
}

/* The options that place things are in the file's own coordinates, so they turn with them. */
static void flip_x(flowfile_reading *reading) {
  flowfile_settings *settings = &reading->settings;
  const double least = -settings->x_max;
  settings->x_max = -settings->x_min;
  settings->x_min = least;
  settings->x_origin = -settings->x_origin;
  negate(&reading->rows, ROLE_X);
  for (size_t i = 0; i < reading->axis_count; i++) {
    reading->axis[i].x = -reading->axis[i].x;
  }
  negate_velocity(reading, OWNS_U);
}

static void flip_y(flowfile_reading *reading) {
  reading->settings.y_origin = -reading->settings.y_origin;
  negate(&reading->rows, ROLE_Y);
  negate_velocity(reading, OWNS_V);
}

/* Both the top speed and the mean must say so: one is upset by a stray vector, and the other by a
 * wide counterflow. */
static bool runs_backwards(const flowfile_rows *rows) {
  double least = 0;
  double most = 0;
  double sum = 0;
  flowfile_column_range(rows, ROLE_U, &least, &most);
  for (size_t i = 0; i < rows->count; i++) {
    sum += isnan(rows->column[ROLE_U][i]) ? 0 : rows->column[ROLE_U][i];
  }
  return sum < 0 && -least > 1.5 * most;
}

/* Data that lies downstream of the origin once it is turned has one reading. Otherwise the origin
 * is unknown, and it may be that only u has the wrong sign. */
static flowfile_status turn_downstream(flowfile_reading *reading) {
  const char *name = reading->rows.label[ROLE_U].name;
  const double origin = isnan(reading->settings.x_origin) ? 0 : reading->settings.x_origin;
  double least = 0;
  double most = 0;
  flowfile_column_range(&reading->rows, ROLE_X, &least, &most);
  if (most > least && most - origin > 0.5 * (origin - least)) {
    return FLOWFILE_ASK(
        reading->error, "flip",
        "\"%s\" is negative, so the flow runs towards smaller x; turn it round with "
        "flip=x and x_origin, the x of its leading edge or nozzle, or with flip=u "
        "if only the sign of u is wrong",
        name);
  }
  flip_x(reading);
  flowfile_doubt(reading, "flipped-x",
                 "\"%s\" is negative, so the flow was turned round: the job's x is measured "
                 "leftwards from the file's x = %g. flip=x says so outright.",
                 name, origin);
  return FLOWFILE_OK;
}

flowfile_status flowfile_orient(flowfile_reading *reading) {
  const text_span flip = text_of(reading->settings.flip);
  if (text_among(flip, "x xy xu xuy")) {
    flip_x(reading);
  }
  if (text_among(flip, "u uy xu xuy")) {
    negate_velocity(reading, OWNS_U);
  }
  if (text_among(flip, "y xy uy xuy")) {
    flip_y(reading);
  }
  const bool open = text_length(flip) == 0 || text_is(flip, "y");
  return open && !reading->disturbance && runs_backwards(&reading->rows) ? turn_downstream(reading)
                                                                         : FLOWFILE_OK;
}
