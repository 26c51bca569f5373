#include "export/view.h"

#include "export/mean.h"
#include "fields/reader.h"
#include "job/spec.h"
#include "support/number.h"
#include "support/options.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
  MOST_NX = 4000,
  MOST_NY = 1000,
  MOST_VALUES = 600000,
  USUAL_VALUES = 240000,
  USUAL_NY = 300,
  LEAST_NX = 300,
  DIGITS = 5
};

const api_option field_view_options[] = {
    {"variable", "string",
     "rho, u, v, w, T or p (the default); or the mean flow's mean_rho, mean_u, mean_v, mean_w, "
     "mean_T or mean_nu_t"},
    {"field", "integer", "0, or for a resolvent 2k for response k and 2k + 1 for its forcing"},
    {"nx", "integer", "Points in x, up to 4000; by default 10 to a wavelength"},
    {"ny", "integer", "The most points in y, up to 1000; by default 300"},
    {"x_min", "number", "The window's upstream side"},
    {"x_max", "number", "The window's downstream side"},
    {"y_min", "number", "The window's bottom"},
    {"y_max", "number", "The window's top"},
    {NULL, NULL, NULL}};

static const char *const variables[] = {"rho",    "u",         "v",      "w",      "T",
                                        "p",      "mean_rho",  "mean_u", "mean_v", "mean_w",
                                        "mean_T", "mean_nu_t", NULL};

typedef struct {
  size_t field, variable;
  size_t nx, ny;
  bool resolved;
  double x[MOST_NX], y[MOST_NY];
  size_t rows[MOST_NY]; /* of y in the field's grid */
  owns_complex *values; /* [ny][nx] */
} picture;

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Takes the grid's own points, thinned evenly, so that they stay crowded where the flow is thin. */
static api_status choose_rows(const field_grid *grid, double low, double high, size_t most,
                              picture *view, api_error *error) {
  size_t first = 0, last = grid->points - 1;
  if (!(low < high && low < grid->y[last] && high > grid->y[first])) {
    return api_fail(error, API_BAD_INPUT, "the window is empty: the field spans y = %g to %g",
                    grid->y[first], grid->y[last]);
  }
  while (grid->y[first + 1] <= low) {
    first++;
  }
  while (grid->y[last - 1] >= high) {
    last--;
  }
  view->ny = least(last - first + 1, most);
  for (size_t j = 0; j < view->ny; j++) {
    view->rows[j] = (size_t)lround(field_spaced((double)first, (double)last, view->ny, j));
    view->y[j] = grid->y[view->rows[j]];
  }
  return API_OK;
}

static api_status choose_window(const field_reader *reader, const json_t *options, picture *view,
                                api_error *error) {
  option_reader read = options_open(options, field_view_options, error);
  view->variable = (size_t)option_choice(&read, "variable", variables, OWNS_P);
  view->field = option_count(&read, "field", 0, field_reader_count(reader) - 1, 0);
  const field_grid grid = field_reader_grid(reader, view->field);
  const double start = grid.x[0], end = grid.x[grid.stations - 1];
  const double low = fmax(start, option_number(&read, "x_min", start));
  const double high = fmin(end, option_number(&read, "x_max", end));
  const double bottom = option_number(&read, "y_min", -INFINITY);
  const double top = option_number(&read, "y_max", INFINITY);
  const size_t dense = field_reader_dense(reader, view->field, low, high, 10);
  const size_t nx =
      option_count(&read, "nx", 2, MOST_NX, dense < LEAST_NX ? LEAST_NX : least(dense, 2000));
  const size_t ny = option_count(&read, "ny", 2, MOST_NY, least(USUAL_NY, USUAL_VALUES / nx));
  if (read.status != API_OK) {
    return read.status;
  }
  if (grid.stations > 1 && low >= high) {
    return api_fail(error, API_BAD_INPUT, "the window is empty: the field spans x = %g to %g",
                    start, end);
  }
  view->nx = grid.stations > 1 ? nx : 1;
  view->resolved = grid.stations == 1 || 3 * nx >= dense;
  for (size_t i = 0; i < view->nx; i++) {
    view->x[i] = grid.stations > 1 ? field_spaced(low, high, nx, i) : start;
  }
  return choose_rows(&grid, bottom, top, least(ny, MOST_VALUES / view->nx), view, error);
}

static api_status sample_field(field_reader *reader, picture *view, api_error *error) {
  owns_complex *column = calloc(field_reader_grid(reader, view->field).points, sizeof *column);
  if (column == NULL) {
    return api_fail_memory(error);
  }
  api_status status = API_OK;
  for (size_t i = 0; status == API_OK && i < view->nx; i++) {
    status = field_reader_column(reader, view->field, (owns_variable)view->variable, view->x[i],
                                 column, error);
    for (size_t j = 0; j < view->ny; j++) {
      view->values[j * view->nx + i] = column[view->rows[j]];
    }
  }
  free(column);
  return status;
}

static api_status sample_mean(const job_spec *job, picture *view, api_error *error) {
  owns_flow *flow;
  api_status status = mean_create(job, &flow, error);
  double column[MEAN_VARIABLES * MOST_NY];
  for (size_t i = 0; status == API_OK && i < view->nx; i++) {
    status = mean_sample(flow, view->x[i], view->ny, view->y, column, error);
    for (size_t j = 0; status == API_OK && j < view->ny; j++) {
      view->values[j * view->nx + i] = column[(view->variable - OWNS_VARIABLES) * view->ny + j];
    }
  }
  owns_flow_destroy(flow);
  return status;
}

static json_t *matrix(const picture *view, double (*part)(owns_complex), double largest) {
  json_t *rows = json_array();
  for (size_t j = 0; j < view->ny; j++) {
    json_t *row = json_array();
    for (size_t i = 0; i < view->nx; i++) {
      const double value = part(view->values[j * view->nx + i]);
      const double shown = fabs(value) > 1e-12 * largest ? number_round(value, DIGITS) : 0;
      row = list_append(row, json_real(shown));
    }
    rows = list_append(rows, row);
  }
  return rows;
}

static json_t *describe(const job_spec *job, const picture *view, size_t fields) {
  static const char *const roles[][2] = {[OWNS_ANALYSIS_MARCH] = {"solution", "solution"},
                                         [OWNS_ANALYSIS_MODES] = {"mode", "mode"},
                                         [OWNS_ANALYSIS_RESOLVENT] = {"response", "forcing"}};
  double largest = 0;
  for (size_t k = 0; k < view->nx * view->ny; k++) {
    largest = fmax(largest, cabs(view->values[k]));
  }
  return json_pack("{ss si si ss so sb so so so so}", "variable", variables[view->variable],
                   "field", (int)view->field, "fields", (int)fields, "role",
                   roles[job->values.problem.analysis][view->field % 2], "max",
                   number_json(number_round(largest, DIGITS)), "resolved", view->resolved, "x",
                   number_list(view->nx, view->x), "y", number_list(view->ny, view->y), "re",
                   matrix(view, creal, largest), "im", matrix(view, cimag, largest));
}

static api_status draw(const job_spec *job, field_reader *reader, picture *view, json_t **document,
                       api_error *error) {
  view->values = calloc(view->nx * view->ny, sizeof *view->values);
  if (view->values == NULL) {
    return api_fail_memory(error);
  }
  api_status status = view->variable < OWNS_VARIABLES ? sample_field(reader, view, error)
                                                      : sample_mean(job, view, error);
  if (status == API_OK) {
    *document = describe(job, view, field_reader_count(reader));
    status = *document != NULL ? API_OK : api_fail_memory(error);
  }
  free(view->values);
  return status;
}

api_status field_view(const job_spec *job, const char *fields_path, const json_t *options,
                      json_t **view, api_error *error) {
  *view = NULL;
  picture *chosen = calloc(1, sizeof *chosen);
  if (chosen == NULL) {
    return api_fail_memory(error);
  }
  field_reader *reader;
  api_status status = field_reader_open(fields_path, &reader, error);
  if (status == API_OK) {
    status = choose_window(reader, options, chosen, error);
  }
  if (status == API_OK) {
    status = draw(job, reader, chosen, view, error);
  }
  field_reader_close(reader);
  free(chosen);
  return status;
}
