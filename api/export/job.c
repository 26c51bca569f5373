/* What a job's download holds. */
#include "export/formats.h"
#include "export/mean.h"
#include "export/tables.h"
#include "fields/reader.h"
#include "job/spec.h"
#include "support/number.h"
#include "support/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LEAST_NX = 201, MOST_NX = 100000, MOST_VALUES = 12000000, POINTS_PER_WAVE = 12 };

const api_option export_job_options[] = {
    {"format", "string", "hdf5 (the default), mat, vtk, tecplot or csv"},
    {"content", "string",
     "fields (with the mean flow), mean (alone, to upload again) or curves; for csv also "
     "observers, "
     "modes or gains"},
    {"nx", "integer", "Points in x; by default 12 to a wavelength"},
    {NULL, NULL, NULL}};

/* Those from CONTENT_CURVES on are in the order of table_kind. */
enum { CONTENT_FIELDS, CONTENT_MEAN, CONTENT_CURVES };
static const char *const contents[] = {"fields", "mean",  "curves", "observers",
                                       "modes",  "gains", NULL};

typedef struct {
  export_format format;
  int content;
  size_t nx; /* 0 is chosen */
} request;

/* What the arrays over x and y are made from. */
typedef struct {
  owns_flow *flow;
  field_reader *reader;
  size_t nx, ny;
  double *x, *y;  /* the tree's */
  double *sample; /* [MEAN_VARIABLES][ny] */
} sampler;

static api_status mean_row(const tree_node *array, size_t row, double *values, api_error *error) {
  const sampler *from = array->source;
  const api_status status =
      mean_sample(from->flow, from->x[row], from->ny, from->y, from->sample, error);
  memcpy(values, from->sample + array->variable * from->ny, from->ny * sizeof *values);
  return status;
}

static api_status field_row(const tree_node *array, size_t row, double *values, api_error *error) {
  const sampler *from = array->source;
  return field_reader_column(from->reader, array->field, (owns_variable)array->variable,
                             from->x[row], (owns_complex *)values, error);
}

static void add_variables(tree_node *group, sampler *from, bool is_mean, size_t field) {
  const tree_shape shape = {2, from->nx, from->ny, !is_mean, "x,y"};
  const size_t means = owns_flow_has_eddy(from->flow) ? MEAN_VARIABLES : MEAN_EDDY;
  for (size_t variable = 0; variable < (is_mean ? means : OWNS_VARIABLES); variable++) {
    const char *name = is_mean && variable == MEAN_EDDY ? "nu_t" : job_variable_names[variable];
    tree_node *array = tree_rows(group, name, shape, is_mean ? mean_row : field_row, from);
    if (array != NULL) {
      array->field = field;
      array->variable = variable;
    }
  }
}

/* Adds x, y and the mean flow. A square grid is avoided, since its orientation would be in doubt.
 */
static api_status add_grid(tree_node *root, const request *asked, sampler *from, double low,
                           double high, const double *y, api_error *error) {
  const size_t fields = from->reader != NULL ? field_reader_count(from->reader) : 1;
  const size_t most = MOST_VALUES / (from->ny * fields);
  if (asked->nx > most) {
    return api_fail(error, API_BAD_INPUT, "nx must be at most %zu on this grid", most);
  }
  from->nx = from->nx < LEAST_NX ? LEAST_NX : from->nx;
  from->nx = from->nx > most ? most : from->nx;
  from->nx = asked->nx != 0 ? asked->nx : from->nx + (from->nx == from->ny);
  from->nx = low < high ? from->nx : 1;
  from->x = tree_array(root, "x", (tree_shape){1, 1, from->nx, false, NULL});
  from->y = tree_array(root, "y", (tree_shape){1, 1, from->ny, false, NULL});
  from->sample = calloc(from->ny, MEAN_VARIABLES * sizeof *from->sample);
  if (from->x == NULL || from->y == NULL || from->sample == NULL) {
    return api_fail_memory(error);
  }
  for (size_t i = 0; i < from->nx; i++) {
    from->x[i] = field_spaced(low, high, from->nx, i);
  }
  memcpy(from->y, y, from->ny * sizeof *y);
  add_variables(tree_group(root, "mean"), from, true, 0);
  return API_OK;
}

static api_status add_fields(tree_node *root, const job_spec *job, const request *asked,
                             sampler *from, api_error *error) {
  const field_grid grid = field_reader_grid(from->reader, 0);
  const double low = grid.x[0], high = grid.x[grid.stations - 1];
  const size_t fields = field_reader_count(from->reader);
  from->ny = grid.points;
  for (size_t field = 0; field < fields; field++) {
    const size_t dense = field_reader_dense(from->reader, field, low, high, POINTS_PER_WAVE);
    from->nx = dense > from->nx ? dense : from->nx;
    if (field_reader_grid(from->reader, field).points != grid.points) {
      return api_fail(error, API_FAILED, "the stored fields are not on one grid");
    }
  }
  const api_status status = add_grid(root, asked, from, low, high, grid.y, error);
  for (size_t field = 0; status == API_OK && field < fields; field++) {
    char name[TREE_NAME_SIZE] = "fields";
    if (job->values.problem.analysis == OWNS_ANALYSIS_RESOLVENT) {
      snprintf(name, sizeof name, "%s_%d", field % 2 ? "forcing" : "response", (int)field / 2);
    }
    add_variables(tree_group(root, name), from, false, field);
  }
  return status;
}

static api_status add_mean(tree_node *root, const job_spec *job, const json_t *result,
                           const request *asked, sampler *from, api_error *error) {
  const owns_problem *problem = &job->values.problem;
  const double start = problem->x.start;
  const double end = problem->analysis == OWNS_ANALYSIS_MODES ? start : problem->x.end;
  const double low = fmin(start, end), high = fmax(start, end);
  const json_t *used = json_object_get(result, "numerics");
  double *y;
  api_status status = mean_grid(from->flow, low, high, number_in(json_object_get(used, "y_min")),
                                number_in(json_object_get(used, "y_max")), &from->ny, &y, error);
  if (status == API_OK) {
    status = add_grid(root, asked, from, low, high, y, error);
  }
  free(y);
  return status;
}

static api_status write_tree(const job_spec *job, const json_t *result, const char *fields_path,
                             const request *asked, const char *path, api_error *error) {
  tree_node root = {0};
  sampler from = {0};
  tree_text(&root, "version", owns_version());
  tree_json_text(&root, "job", job->document);
  const json_t *notes = json_object_get(result, "notes");
  if (json_array_size(notes) > 0) {
    tree_json_text(&root, "notes", notes);
  }
  api_status status = API_OK;
  if (asked->content != CONTENT_CURVES) {
    status = mean_create(job, &from.flow, error);
  }
  if (status == API_OK && asked->content == CONTENT_FIELDS) {
    status = field_reader_open(fields_path, &from.reader, error);
    status = status == API_OK ? add_fields(&root, job, asked, &from, error) : status;
  }
  if (status == API_OK && asked->content == CONTENT_MEAN) {
    status = add_mean(&root, job, result, asked, &from, error);
  } else {
    tree_document(tree_group(&root, "result"), result);
  }
  if (status == API_OK) {
    status = export_tree(&root, asked->format, path, error);
  }
  tree_clear(&root);
  free(from.sample);
  field_reader_close(from.reader);
  owns_flow_destroy(from.flow);
  return status;
}

static api_status write_table(const json_t *result, table_kind kind, const char *path,
                              api_error *error) {
  json_t *table = table_of(result, kind);
  if (table == NULL) {
    return api_fail_memory(error);
  }
  output out = output_open(path, "we", error);
  csv_heading(&out, NULL, table);
  csv_rows(&out, NULL, table, table);
  json_decref(table);
  return output_close(&out);
}

static api_status read_request(const json_t *options, const json_t *result, bool has_fields,
                               request *asked, api_error *error) {
  option_reader read = options_open(options, export_job_options, error);
  asked->format = (export_format)option_choice(&read, "format", export_format_names, FORMAT_HDF5);
  const bool grid_only = asked->format >= FORMAT_VTK;
  int usual = grid_only ? CONTENT_MEAN : CONTENT_CURVES;
  usual = has_fields ? CONTENT_FIELDS : usual;
  usual = asked->format == FORMAT_CSV ? CONTENT_CURVES + (int)table_usual(result) : usual;
  asked->content = option_choice(&read, "content", contents, usual);
  asked->nx = option_count(&read, "nx", 2, MOST_NX, 0);
  if (read.status != API_OK) {
    return read.status;
  }
  if (asked->content == CONTENT_FIELDS && !has_fields) {
    return api_fail(error, API_BAD_INPUT,
                    "this job stored no fields; run it again with output.fields true");
  }
  if (asked->format != FORMAT_CSV && asked->content >= CONTENT_CURVES + !grid_only) {
    return api_fail(error, API_BAD_INPUT, "the format %s does not hold %s by themselves; use csv",
                    export_format_names[asked->format], contents[asked->content]);
  }
  return API_OK;
}

api_status export_job(const job_spec *job, const json_t *result, const char *fields_path,
                      const json_t *options, const char *path, export_type *type,
                      api_error *error) {
  request asked;
  api_status status = read_request(options, result, fields_path != NULL, &asked, error);
  *type = export_format_type(asked.format);
  if (status == API_OK && asked.format == FORMAT_CSV && asked.content >= CONTENT_CURVES) {
    status = write_table(result, (table_kind)(asked.content - CONTENT_CURVES), path, error);
  } else if (status == API_OK) {
    status = write_tree(job, result, fields_path, &asked, path, error);
  }
  if (status != API_OK) {
    unlink(path);
  }
  return status;
}
