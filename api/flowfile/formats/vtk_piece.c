/* The coordinates, cells and fields of a piece of a VTK file. */
#include "flowfile/formats/vtk.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { AXES = 3, POLYHEDRON = 42, MOST_CORNERS = 9 * FLOWFILE_MAX_POINTS };

static size_t index_along(const flowfile_mesh *mesh, size_t point, size_t axis) {
  for (size_t before = 0; before < axis; before++) {
    point /= mesh->size[before];
  }
  return point % mesh->size[axis];
}

static flowfile_status load_coordinate(const vtk_piece *piece, size_t axis, double *values) {
  const flowfile_mesh *mesh = &piece->mesh;
  const vtk_geometry *g = &piece->geometry;
  if (g->points.encoding != VTK_ABSENT && axis >= g->points.components && axis == 2) {
    memset(values, 0, mesh->points * sizeof *values);
    return FLOWFILE_OK;
  }
  if (g->points.encoding != VTK_ABSENT || mesh->size[0] == 0) {
    return vtk_decode(&g->points, mesh->points, axis, values, mesh->reading->error);
  }
  if (g->axis[axis].encoding != VTK_ABSENT) {
    FLOWFILE_TRY(vtk_decode(&g->axis[axis], mesh->size[axis], 0, values, mesh->reading->error));
    for (size_t i = mesh->points; i-- > 0;) { /* backwards, since it is spread in place */
      values[i] = values[index_along(mesh, i, axis)];
    }
    return FLOWFILE_OK;
  }
  if (isnan(g->spacing[0]) && axis < 2) {
    return FLOWFILE_REFUSE(mesh->reading->error, "the VTK file gives no coordinates");
  }
  for (size_t i = 0; i < mesh->points; i++) {
    values[i] = g->origin[axis];
    for (size_t k = 0; k < AXES && !isnan(g->spacing[k]); k++) {
      values[i] += g->direction[AXES * axis + k] * g->spacing[k] *
                   (g->first[k] + (double)index_along(mesh, i, k));
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status load(void *file, size_t field, double *values) {
  const vtk_piece *piece = file;
  const flowfile_mesh *mesh = &piece->mesh;
  if (field < AXES) {
    return load_coordinate(piece, field, values);
  }
  return vtk_decode(&piece->fields[field].array, mesh->on_cells[field] ? mesh->cells : mesh->points,
                    piece->fields[field].component, values, mesh->reading->error);
}

/* The caller frees *values, whatever the status. */
static flowfile_status fetch(const flowfile_mesh *mesh, const vtk_array *array, double count,
                             double **values) {
  if (!(count >= 0 && count <= MOST_CORNERS)) {
    return FLOWFILE_REFUSE(mesh->reading->error, "the VTK file's cells are damaged");
  }
  *values = calloc((size_t)count + 1, sizeof **values);
  return *values ? vtk_decode(array, (size_t)count, 0, *values, mesh->reading->error)
                 : FLOWFILE_NO_MEMORY(mesh->reading->error);
}

/* `ends` is NULL if each cell's points follow their count. */
static flowfile_status link_cells(flowfile_mesh *mesh, size_t first, size_t cells,
                                  const double *ends, const double *corners, size_t length) {
  for (size_t cell = 0, at = 0; cell < cells; cell++) {
    double end = ends ? ends[cell] : corners[at] + (double)at + 1;
    if (!(end >= (double)at && end <= (double)length) || (!ends && at++ == length)) {
      return FLOWFILE_REFUSE(mesh->reading->error, "the VTK file's cells are damaged");
    }
    for (; at < (size_t)end; at++) {
      FLOWFILE_TRY(flowfile_mesh_link(mesh, (double)(first + cell), corners[at]));
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status connect_list(flowfile_mesh *mesh, const vtk_cells *list, size_t first) {
  double *offsets = NULL;
  double *corners = NULL;
  double length = (double)list->length;
  flowfile_status status = FLOWFILE_OK;
  if (list->offsets.encoding != VTK_ABSENT) {
    status = fetch(mesh, &list->offsets, (double)(list->cells + list->leading_zero), &offsets);
    length = status == FLOWFILE_OK ? offsets[list->cells + list->leading_zero - 1] : 0;
  }
  if (status == FLOWFILE_OK) {
    status = fetch(mesh, &list->connectivity, length, &corners);
  }
  if (status == FLOWFILE_OK) {
    status = link_cells(mesh, first, list->cells, offsets ? offsets + list->leading_zero : NULL,
                        corners, (size_t)length);
  }
  free(offsets);
  free(corners);
  return status;
}

/* A legacy file lists a polyhedron's faces in place of its points. */
static flowfile_status refuse_polyhedra(const flowfile_mesh *mesh, const vtk_array *array) {
  double *types = NULL;
  flowfile_status status = fetch(mesh, array, (double)mesh->cells, &types);
  for (size_t cell = 0; status == FLOWFILE_OK && cell < mesh->cells; cell++) {
    if (types[cell] == POLYHEDRON) {
      status = FLOWFILE_REFUSE(mesh->reading->error,
                               "the legacy VTK file has cell data on polyhedra; save it as .vtu");
    }
  }
  free(types);
  return status;
}

static flowfile_status connect_cells(void *file, flowfile_mesh *mesh) {
  const vtk_geometry *g = &((const vtk_piece *)file)->geometry;
  if (g->legacy_types.encoding != VTK_ABSENT) {
    FLOWFILE_TRY(refuse_polyhedra(mesh, &g->legacy_types));
  }
  for (size_t k = 0, first = 0; k < VTK_CELL_LISTS; first += g->lists[k++].cells) {
    FLOWFILE_TRY(g->lists[k].cells > 0 ? connect_list(mesh, &g->lists[k], first) : FLOWFILE_OK);
  }
  return FLOWFILE_OK;
}

flowfile_status vtk_piece_begin(vtk_piece *piece, flowfile_reading *reading) {
  flowfile_mesh *mesh = &piece->mesh;
  mesh->reading = reading;
  mesh->file = piece;
  mesh->load = load;
  mesh->connect = connect_cells;
  mesh->count = mesh->points = mesh->cells = mesh->size[0] = mesh->size[1] = mesh->size[2] = 0;
  piece->geometry =
      (vtk_geometry){.spacing = {NAN, NAN, NAN}, .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
  FLOWFILE_TRY(flowfile_mesh_add(mesh, "Points:0", false));
  FLOWFILE_TRY(flowfile_mesh_add(mesh, "Points:1", false));
  return flowfile_mesh_add(mesh, "Points:2", false);
}

flowfile_status vtk_piece_add(vtk_piece *piece, const char *name, const vtk_array *array,
                              bool on_cells) {
  for (size_t k = 0; array->components <= AXES && k < array->components; k++) {
    /* The component's number goes before any unit. */
    const size_t stem = array->components > 1 ? strcspn(name, "[(") : strlen(name);
    char full[2 * NAME_SIZE];
    snprintf(full, sizeof full, "%.*s%.*s%s", (int)stem, name, array->components > 1 ? 2 : 0,
             &":0:1:2"[2 * k], name + stem);
    FLOWFILE_TRY(flowfile_mesh_add(&piece->mesh, full, on_cells));
    piece->fields[piece->mesh.count - 1].array = *array;
    piece->fields[piece->mesh.count - 1].component = k;
  }
  return FLOWFILE_OK;
}

flowfile_status vtk_piece_read(vtk_piece *piece) {
  flowfile_mesh *mesh = &piece->mesh;
  for (size_t k = 0; mesh->size[0] == 0 && k < VTK_CELL_LISTS; k++) {
    mesh->cells += piece->geometry.lists[k].cells;
  }
  if (mesh->points == 0) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(flowfile_mesh_assign(mesh));
  return flowfile_mesh_read(mesh);
}
