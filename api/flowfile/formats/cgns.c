/* CGNS: the coordinates and the solution of each zone, structured or not, at vertices or in cells.
 */
#include "flowfile/formats/cgns.h"

#include "flowfile/formats/zones.h"
#include "flowfile/spelling.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const cgns_tree *tree;
  size_t zone;
  size_t arrays[MAX_MESH_FIELDS];
  flowfile_mesh mesh;
} cgns_file;

/* A node with this label in the given one, or else in the nearest above it. */
static size_t inherited(const cgns_tree *tree, size_t node, const char *label) {
  size_t found = 0;
  for (; node && !found; node = tree->nodes[node].parent) {
    found = cgns_next(tree, node, 0, label);
  }
  return found;
}

/* The scale and the offset that give an array its dimensions, if it has such. */
static bool find_conversion(const cgns_tree *tree, size_t array, double conversion[2]) {
  return cgns_numbers(tree, cgns_next(tree, array, 0, "DataConversion_t"), conversion, 2) == 2;
}

static void find_unit(const cgns_tree *tree, size_t array, flowfile_label *label) {
  enum { LENGTH = 1, TIME, TEMPERATURE }; /* their places among the units */
  char word[CGNS_NAME_SIZE];
  double conversion[2];
  cgns_word(tree, inherited(tree, array, "DataClass_t"), 0, word);
  if (text_starts(text_of(word), "No") && !find_conversion(tree, array, conversion)) {
    return; /* normalised, or nondimensional */
  }
  const size_t units = inherited(tree, array, "DimensionalUnits_t");
  const bool speed = label->role >= ROLE_U && label->role <= ROLE_W;
  char time[CGNS_NAME_SIZE];
  cgns_word(tree, units, label->role == ROLE_T ? TEMPERATURE : LENGTH, word);
  cgns_word(tree, units, TIME, time);
  char text[2 * CGNS_NAME_SIZE];
  snprintf(text, sizeof text, "%s%s%s", word, speed ? "/" : "", speed ? time : "");
  char unit[UNIT_SIZE];
  if ((speed || label->role <= ROLE_Z || label->role == ROLE_T) &&
      flowfile_spell_unit(unit, text_of(text)) != UNIT_UNKNOWN) {
    memcpy(label->unit, unit, sizeof unit);
  }
}

/* Copies what lies inside the rind: the planes of ghost points or cells on each side. */
static flowfile_status copy_core(const cgns_file *file, size_t field, const double *stored,
                                 double *values) {
  const cgns_tree *tree = file->tree;
  const flowfile_mesh *mesh = &file->mesh;
  const cgns_node *array = &tree->nodes[file->arrays[field]];
  double rind[6] = {0};
  cgns_numbers(tree, cgns_next(tree, array->parent, 0, "Rind_t"), rind, 6);
  size_t core[3] = {mesh->on_cells[field] ? mesh->cells : mesh->points, 1, 1};
  double whole[3];
  bool sound = true;
  for (int axis = 0; axis < 3; axis++) {
    if (mesh->size[0] > 0) {
      core[axis] = mesh->size[axis] - (mesh->on_cells[field] && mesh->size[axis] > 1);
    }
    const double *own = &rind[2 * axis];
    sound = sound && own[0] >= 0 && own[1] >= 0 && own[0] + own[1] == floor(own[0]) + floor(own[1]);
    whole[axis] = (double)core[axis] + own[0] + own[1];
  }
  if (!sound || whole[0] * whole[1] * whole[2] != (double)array->count) {
    return FLOWFILE_REFUSE(tree->reading->error,
                           "\"%s\" has %zu values, which do not fit the CGNS zone \"%s\"",
                           array->name, array->count, tree->nodes[file->zone].name);
  }
  for (size_t k = 0; k < core[2]; k++) {
    for (size_t j = 0; j < core[1]; j++, values += core[0]) {
      const double row = ((double)k + rind[4]) * whole[1] + (double)j + rind[2];
      memcpy(values, stored + (size_t)(row * whole[0] + rind[0]), core[0] * sizeof *values);
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status load(void *user, size_t field, double *values) {
  const cgns_file *file = user;
  const size_t array = file->arrays[field];
  double *stored = NULL;
  flowfile_status status = cgns_fetch(file->tree, array, &stored);
  double conversion[2];
  if (status == FLOWFILE_OK && find_conversion(file->tree, array, conversion)) {
    for (size_t i = 0; i < file->tree->nodes[array].count; i++) {
      stored[i] = stored[i] * conversion[0] + conversion[1];
    }
  }
  if (status == FLOWFILE_OK) {
    status = copy_core(file, field, stored, values);
  }
  free(stored);
  return status;
}

static flowfile_status connect_cells(void *user, flowfile_mesh *mesh) {
  const cgns_file *file = user;
  return cgns_connect(file->tree, file->zone, mesh);
}

static flowfile_status add_arrays(cgns_file *file, size_t parent, bool on_cells) {
  const cgns_tree *tree = file->tree;
  flowfile_mesh *mesh = &file->mesh;
  for (size_t array = cgns_next(tree, parent, 0, "DataArray_t"); array;
       array = cgns_next(tree, parent, array, "DataArray_t")) {
    FLOWFILE_TRY(flowfile_mesh_add(mesh, tree->nodes[array].name, on_cells));
    flowfile_label *label = &mesh->labels[mesh->count - 1];
    file->arrays[mesh->count - 1] = array;
    if (label->role != ROLE_NONE) {
      find_unit(tree, array, label);
    }
  }
  return FLOWFILE_OK;
}

/* Solutions on faces, or on some of the points, are passed over. */
static flowfile_status add_solutions(cgns_file *file) {
  const cgns_tree *tree = file->tree;
  const char *group = tree->reading->settings.group;
  size_t flows[2] = {0}; /* solutions with a velocity, at vertices and in cells */
  char names[300] = "";
  for (size_t node = cgns_next(tree, file->zone, 0, "FlowSolution_t"); node;
       node = cgns_next(tree, file->zone, node, "FlowSolution_t")) {
    char location[CGNS_NAME_SIZE];
    cgns_word(tree, cgns_next(tree, node, 0, "GridLocation_t"), 0, location);
    const bool on_cells = strcmp(location, "CellCenter") == 0;
    flowfile_list_add(names, sizeof names, tree->nodes[node].name);
    if ((on_cells || !location[0] || strcmp(location, "Vertex") == 0) &&
        !cgns_named(tree, node, "PointList") && !cgns_named(tree, node, "PointRange") &&
        (!group || strcmp(group, tree->nodes[node].name) == 0)) {
      flows[on_cells] += cgns_named(tree, node, "VelocityX") || cgns_named(tree, node, "MomentumX");
      FLOWFILE_TRY(flows[on_cells] > 1 ? FLOWFILE_OK : add_arrays(file, node, on_cells));
    }
  }
  if (flows[0] > 1 || flows[1] > 1 || (group && names[0] && !cgns_named(tree, file->zone, group))) {
    return FLOWFILE_ASK(tree->reading->error, "group",
                        "the CGNS zone \"%s\" has the solutions %s; choose one, as in group=NAME",
                        tree->nodes[file->zone].name, names);
  }
  return FLOWFILE_OK;
}

/* A zone gives its vertices, its cells and its boundary's vertices, along each of its indices. */
static flowfile_status measure(cgns_file *file) {
  flowfile_mesh *mesh = &file->mesh;
  double size[9] = {0};
  const size_t indices = cgns_numbers(file->tree, file->zone, size, 9) / 3;
  char type[CGNS_NAME_SIZE];
  cgns_word(file->tree, cgns_next(file->tree, file->zone, 0, "ZoneType_t"), 0, type);
  mesh->count = mesh->size[0] = mesh->size[1] = mesh->size[2] = 0;
  if (strcmp(type, "Unstructured") != 0) {
    return flowfile_mesh_set_size(
        mesh, (double[]){size[0], indices > 1 ? size[1] : 1, indices > 2 ? size[2] : 1});
  }
  mesh->points = (size_t)fmin(fmax(size[0], 0), FLOWFILE_MAX_BYTES);
  mesh->cells = (size_t)fmin(fmax(size[1], 0), FLOWFILE_MAX_BYTES);
  return FLOWFILE_OK;
}

static flowfile_status read_zone(cgns_file *file) {
  const cgns_tree *tree = file->tree;
  flowfile_reading *reading = tree->reading;
  FLOWFILE_TRY(flowfile_add_zone(reading, text_of(tree->nodes[file->zone].name)));
  size_t grid = cgns_named(tree, file->zone, "GridCoordinates");
  grid = grid ? grid : cgns_next(tree, file->zone, 0, "GridCoordinates_t");
  if (!flowfile_zone_wanted(reading, reading->zone_count - 1) || !grid) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(measure(file));
  FLOWFILE_TRY(add_arrays(file, grid, false));
  const size_t coordinates = file->mesh.count;
  FLOWFILE_TRY(add_solutions(file));
  if (file->mesh.count == coordinates) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(flowfile_mesh_assign(&file->mesh));
  return flowfile_mesh_read(&file->mesh);
}

static flowfile_status read_zones(cgns_file *file) {
  const cgns_tree *tree = file->tree;
  for (size_t base = cgns_next(tree, 0, 0, "CGNSBase_t"); base;
       base = cgns_next(tree, 0, base, "CGNSBase_t")) {
    for (file->zone = cgns_next(tree, base, 0, "Zone_t"); file->zone;
         file->zone = cgns_next(tree, base, file->zone, "Zone_t")) {
      FLOWFILE_TRY(read_zone(file));
    }
  }
  if (tree->reading->rows.count == 0 && !tree->reading->settings.zone) {
    return FLOWFILE_REFUSE(
        tree->reading->error,
        "no zone of the CGNS file has both a grid and a solution at its vertices "
        "or in its cells; write them into one file");
  }
  return FLOWFILE_OK;
}

flowfile_status cgns_read(const cgns_tree *tree) {
  tree->reading->format = "cgns";
  cgns_file *file = calloc(1, sizeof *file);
  if (!file) {
    return FLOWFILE_NO_MEMORY(tree->reading->error);
  }
  file->tree = tree;
  file->mesh.reading = tree->reading;
  file->mesh.file = file;
  file->mesh.load = load;
  file->mesh.connect = connect_cells;
  const flowfile_status status = read_zones(file);
  free(file);
  return status;
}
