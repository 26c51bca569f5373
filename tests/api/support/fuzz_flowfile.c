#include "support/fuzz_flowfile.h"

#include "flowfile/formats/cgns.h"
#include "flowfile/formats/formats.h"

#include <math.h>
#include <stdlib.h>

static void require(bool promise) {
  if (!promise) {
    abort();
  }
}

static void exercise_flow(const flowfile *dataset, owns_geometry geometry, double smoothing) {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = OWNS_FLOW_UPLOAD;
  problem.flow.mach = 0.5;
  problem.flow.reynolds = 1000;
  problem.flow.geometry = geometry;
  problem.flow.smoothing = smoothing;
  const flowfile_job job = {problem.flow, problem.gas, smoothing > 0 ? 1 : NAN, NAN};
  const flowfile *fitted = NULL;
  json_t *notes = NULL;
  flowfile_error error = {"", ""};
  const flowfile_status status = flowfile_fit(dataset, &job, &fitted, &notes, &error);
  json_decref(notes);
  require(status == FLOWFILE_OK || (status == FLOWFILE_BAD_INPUT && error.message[0]));
  if (status != FLOWFILE_OK || flowfile_as_mean(fitted, &problem.flow.data, NULL) != FLOWFILE_OK) {
    return;
  }
  const owns_flow_data *data = problem.flow.data;
  owns_flow *flow = NULL;
  if (owns_flow_create(&problem.flow, &problem.gas, &flow, NULL) == OWNS_OK) {
    const double y[] = {0, 0.3, 1, 1e6};
    double values[4 * OWNS_P];
    owns_flow_sample(flow, 0.7 * data->x[0] + 0.3 * data->x[data->stations - 1], 4, y, values,
                     NULL);
    owns_flow_destroy(flow);
  }
}

/* The text of a node's values: numbers, or else letters. */
static text_span values_of(const cgns_tree *tree, size_t node) {
  text_span rest = *(const text_span *)tree->file;
  rest.begin += (size_t)tree->nodes[node].handle;
  return text_trim(text_take_line(&rest));
}

/* Returns how many there are. `values` may be NULL. */
static size_t read_values(text_span text, double *values) {
  const bool letters = text.begin < text.end && text_is_letter(*text.begin);
  size_t count = 0;
  for (; text.begin < text.end; count++) {
    double value = *text.begin;
    if (letters) {
      text.begin++;
    } else {
      text_number(text_take_word(&text), &value);
    }
    if (values) {
      values[count] = value;
    }
  }
  return count;
}

static bool load_node(const cgns_tree *tree, size_t node, double *values) {
  return read_values(values_of(tree, node), values) > 0;
}

/* CGNS's containers cannot be fuzzed in process, so its tree is given as text. Each line is a node:
 * a dot for each level below the root, its name, its label and its values. */
static flowfile_status read_cgns_outline(flowfile_reading *reading, const flowfile_source *source) {
  text_span rest = source->bytes;
  cgns_tree tree = {reading, (void *)&source->bytes, .load = load_node};
  size_t latest[CGNS_MAX_DEPTH + 2] = {0}; /* the last node at each level */
  flowfile_status status = cgns_add_node(&tree, &(cgns_node){0}, 0);
  for (size_t depth = 0; status == FLOWFILE_OK && rest.begin < rest.end;) {
    text_span line = text_take_line(&rest);
    const size_t level = text_length(text_take_word(&line));
    if (level == 0 || level > depth + 1 || level > CGNS_MAX_DEPTH) {
      continue;
    }
    cgns_node node = {.parent = latest[level - 1]};
    const text_span name = text_take_word(&line);
    const text_span label = text_take_word(&line);
    flowfile_copy_text(node.name, sizeof node.name, name.begin, text_length(name));
    flowfile_copy_text(node.label, sizeof node.label, label.begin, text_length(label));
    node.handle = (double)(line.begin - source->bytes.begin);
    node.count = read_values(text_trim(line), NULL);
    status = cgns_add_node(&tree, &node, latest[level]);
    latest[level] = tree.count - 1;
    latest[level + 1] = 0;
    depth = level;
  }
  status = status == FLOWFILE_OK ? cgns_read(&tree) : status;
  free(tree.nodes);
  return status;
}

/* Returns whether the bytes were accepted. `options` may be NULL. */
static bool exercise_flowfile(const char *bytes, size_t count, const json_t *options) {
  flowfile_source source = {.bytes = {bytes, bytes + count}};
  static const flowfile_format outline = {.read = read_cgns_outline};
  const flowfile_format *format =
      text_starts(source.bytes, ". Base") ? &outline : flowfile_binary_format(source.bytes);
  if (format && (format->opens_file || format == &flowfile_netcdf)) {
    return false; /* their libraries trust what they read, so these belong in the child */
  }
  flowfile *dataset = NULL;
  flowfile_error error = {"", ""};
  const flowfile_status status = flowfile_parse_as(&source, format, options, &dataset, &error);
  flowfile_source_close(&source);
  json_t *document =
      status == FLOWFILE_OK ? flowfile_describe(dataset) : json_string(error.message);
  require(document && status != FLOWFILE_FAILED && (dataset || error.message[0]));
  json_decref(document);
  if (!dataset) {
    return false;
  }
  document = flowfile_preview(dataset, 3, 5);
  require(document != NULL);
  json_decref(document);
  for (int geometry = OWNS_GEOMETRY_WALL; geometry <= OWNS_GEOMETRY_FREE; geometry++) {
    exercise_flow(dataset, geometry, count % 2 ? 0.01 : 0);
  }
  flowfile_destroy(dataset);
  return true;
}

bool exercise_case(const char *bytes, size_t count) {
  text_span rest = {bytes, bytes + count};
  json_t *options = NULL;
  if (text_starts(rest, "{")) {
    const text_span line = text_take_line(&rest);
    options = json_loadb(line.begin, text_length(line), 0, NULL);
  }
  const bool accepted = exercise_flowfile(rest.begin, text_length(rest), options);
  json_decref(options);
  return accepted;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  exercise_case((const char *)bytes, count);
  return 0;
}
