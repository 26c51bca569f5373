#include "flowfile/formats/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINKS = 8 * FLOWFILE_MAX_POINTS }; /* a hexahedron has eight corners */

flowfile_status flowfile_mesh_add(flowfile_mesh *mesh, const char *name, bool on_cells) {
  if (mesh->count == MAX_MESH_FIELDS) {
    return FLOWFILE_FAIL(mesh->reading->error, FLOWFILE_TOO_LARGE,
                         "the file has more than the limit of %d arrays", MAX_MESH_FIELDS);
  }
  flowfile_recognise(name, strlen(name), &mesh->labels[mesh->count]);
  mesh->on_cells[mesh->count++] = on_cells;
  return FLOWFILE_OK;
}

flowfile_status flowfile_mesh_set_size(flowfile_mesh *mesh, const double size[3]) {
  if (fmax(size[0], 1) * fmax(size[1], 1) * fmax(size[2], 1) > FLOWFILE_MAX_POINTS) {
    return flowfile_add_rows(mesh->reading, SIZE_MAX);
  }
  mesh->points = mesh->cells = 1;
  for (int axis = 0; axis < 3; axis++) {
    mesh->size[axis] = (size_t)fmax(size[axis], 1);
    mesh->points *= mesh->size[axis];
    mesh->cells *= mesh->size[axis] - (mesh->size[axis] > 1);
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_mesh_link(flowfile_mesh *mesh, double cell, double point) {
  if (!(cell >= 0 && cell < (double)mesh->cells && point >= 0 && point < (double)mesh->points)) {
    return FLOWFILE_REFUSE(mesh->reading->error,
                           "the mesh is damaged: its cells name points that it does not have");
  }
  if (mesh->link_count == MAX_LINKS) {
    return flowfile_add_rows(mesh->reading, SIZE_MAX);
  }
  if (mesh->link_count == mesh->link_capacity) {
    const size_t capacity = 2 * mesh->link_capacity + 1024;
    uint32_t(*grown)[2] = realloc(mesh->links, capacity * sizeof *grown);
    if (!grown) {
      return FLOWFILE_NO_MEMORY(mesh->reading->error);
    }
    mesh->links = grown;
    mesh->link_capacity = capacity;
  }
  mesh->links[mesh->link_count][0] = (uint32_t)cell;
  mesh->links[mesh->link_count++][1] = (uint32_t)point;
  return FLOWFILE_OK;
}

static flowfile_status connect_structured(flowfile_mesh *mesh) {
  const size_t *size = mesh->size;
  const size_t stride[3] = {size[0] > 1, size[1] > 1 ? size[0] : 0,
                            size[2] > 1 ? size[0] * size[1] : 0};
  const size_t across[2] = {size[0] - (size[0] > 1), size[1] - (size[1] > 1)};
  for (size_t cell = 0; cell < mesh->cells; cell++) {
    const size_t first = cell % across[0] + cell / across[0] % across[1] * stride[1] +
                         cell / (across[0] * across[1]) * stride[2];
    for (size_t corner = 0; corner < (size[2] > 1 ? 8 : 4); corner++) {
      const size_t point =
          first + corner % 2 * stride[0] + corner / 2 % 2 * stride[1] + corner / 4 * stride[2];
      FLOWFILE_TRY(flowfile_mesh_link(mesh, (double)cell, (double)point));
    }
  }
  return FLOWFILE_OK;
}

/* A flow at the points is not moved for the sake of these. */
static bool is_aside(flowfile_role role) {
  return role <= ROLE_Z || role == ROLE_P || (role >= ROLE_UV && role <= ROLE_MASK);
}

flowfile_status flowfile_mesh_assign(flowfile_mesh *mesh) {
  int best[2] = {INT32_MIN, INT32_MIN}; /* the rank of u at the points, and in the cells */
  for (size_t k = 0; k < mesh->count; k++) {
    const flowfile_label *label = &mesh->labels[k];
    if ((label->role == ROLE_U || label->role == ROLE_RHO_U) &&
        label->rank > best[mesh->on_cells[k]]) {
      best[mesh->on_cells[k]] = label->rank;
    }
  }
  const bool at_points = best[0] >= best[1];
  for (size_t k = 0; k < mesh->count; k++) {
    flowfile_label *label = &mesh->labels[k];
    label->rank -= mesh->on_cells[k] == at_points && label->role > ROLE_Z;
    label->rank -= mesh->on_cells[k] && label->role <= ROLE_Z;
    if (mesh->on_cells[k] && at_points && is_aside(label->role)) {
      label->role = ROLE_NONE;
    }
  }
  return flowfile_assign_roles(mesh->reading, mesh->labels, mesh->count);
}

/* Offsets from one corner are summed, so that cells which share an x get exactly the same. */
static void average(const flowfile_mesh *mesh, const double *values, double *work, double *column) {
  double *least = work;
  double *corners = work + mesh->cells;
  for (size_t cell = 0; cell < mesh->cells; cell++) {
    least[cell] = INFINITY;
    corners[cell] = column[cell] = 0;
  }
  for (size_t i = 0; i < mesh->link_count; i++) {
    least[mesh->links[i][0]] = fmin(least[mesh->links[i][0]], values[mesh->links[i][1]]);
  }
  for (size_t i = 0; i < mesh->link_count; i++) {
    const uint32_t cell = mesh->links[i][0];
    column[cell] += values[mesh->links[i][1]] - least[cell];
    corners[cell]++;
  }
  for (size_t cell = 0; cell < mesh->cells; cell++) {
    column[cell] = corners[cell] > 0 ? least[cell] + column[cell] / corners[cell] : NAN;
  }
}

/* `work` is NULL if the rows are the points. */
static flowfile_status fill(flowfile_mesh *mesh, size_t first, double *work) {
  for (size_t k = 0; k < mesh->count; k++) {
    double *column = mesh->reading->rows.column[mesh->labels[k].role];
    if (column && (!work || mesh->on_cells[k])) {
      FLOWFILE_TRY(mesh->load(mesh->file, k, column + first));
    } else if (column) {
      if (mesh->link_count == 0) {
        FLOWFILE_TRY(mesh->size[0] > 0 ? connect_structured(mesh)
                                       : mesh->connect(mesh->file, mesh));
      }
      FLOWFILE_TRY(mesh->load(mesh->file, k, work));
      average(mesh, work, work + mesh->points, column + first);
    }
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_mesh_read(flowfile_mesh *mesh) {
  flowfile_reading *reading = mesh->reading;
  bool centred = false;
  for (size_t k = 0; k < mesh->count; k++) {
    centred = centred || (mesh->on_cells[k] && mesh->labels[k].role != ROLE_NONE);
  }
  const size_t first = reading->rows.count;
  const size_t count = centred ? mesh->cells : mesh->points;
  FLOWFILE_TRY(flowfile_add_rows(reading, mesh->points > FLOWFILE_MAX_POINTS ? SIZE_MAX : count));
  if (!centred) {
    return fill(mesh, first, NULL);
  }
  flowfile_note(reading, "cell-centres",
                "The data belongs to cells, and was placed at their centres.");
  double *work = malloc((mesh->points + 2 * mesh->cells + 1) * sizeof *work);
  const flowfile_status status =
      work ? fill(mesh, first, work) : FLOWFILE_NO_MEMORY(reading->error);
  free(work);
  free(mesh->links);
  mesh->links = NULL;
  mesh->link_count = mesh->link_capacity = 0;
  return status;
}
