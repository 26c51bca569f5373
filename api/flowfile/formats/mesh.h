/* Fields on a mesh, some at its points and some in its cells. If one that is in use belongs to the
 * cells, the others are moved to the cells' centres. */
#ifndef OWNS_FLOWFILE_MESH_H
#define OWNS_FLOWFILE_MESH_H

#include "flowfile/reading.h"

enum { MAX_MESH_FIELDS = 2048 };

typedef struct flowfile_mesh flowfile_mesh;

struct flowfile_mesh {
  flowfile_reading *reading;
  size_t points, cells;
  size_t size[3]; /* the points along each index of a structured mesh; otherwise zeros */
  void *file;
  /* Writes the field's value at each point, or in each cell. */
  flowfile_status (*load)(void *file, size_t field, double *values);
  /* Calls flowfile_mesh_link for each corner of each cell of an unstructured mesh. */
  flowfile_status (*connect)(void *file, flowfile_mesh *mesh);
  size_t count;
  flowfile_label labels[MAX_MESH_FIELDS];
  bool on_cells[MAX_MESH_FIELDS];
  size_t link_count, link_capacity;
  uint32_t (*links)[2]; /* cell and point */
};

/* Adds field number mesh->count. */
flowfile_status flowfile_mesh_add(flowfile_mesh *mesh, const char *name, bool on_cells);

/* Sets the size and the counts. A size below 1 is 1. */
flowfile_status flowfile_mesh_set_size(flowfile_mesh *mesh, const double size[3]);

/* Both count from 0, and are checked. */
flowfile_status flowfile_mesh_link(flowfile_mesh *mesh, double cell, double point);

/* Assigns roles. A field at the points is preferred to its copy in the cells. */
flowfile_status flowfile_mesh_assign(flowfile_mesh *mesh);

/* Appends a row for each point, or for each cell. */
flowfile_status flowfile_mesh_read(flowfile_mesh *mesh);

#endif
