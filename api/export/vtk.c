/* A grid as a legacy VTK file: rectilinear, binary and so big-endian. The job, the version and the
 * notes are field data, one character to a value. */
#include "export/grid.h"
#include "export/output.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_VALUES = 1 << 19 };

static uint64_t big_endian(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return __builtin_bswap64(bits);
}

static void write_axis(output *out, char name, size_t count, const double *values) {
  output_print(out, "%c_COORDINATES %zu double\n", name, count);
  for (size_t k = 0; k < count; k++) {
    const uint64_t bits = big_endian(values[k]);
    output_write(out, &bits, sizeof bits);
  }
  output_print(out, "\n");
}

static void write_text(output *out, const char *name, const char *text) {
  output_print(out, "%s 1 %zu unsigned_char\n%s\n", name, strlen(text), text);
}

/* VTK has x fastest and a tree has y, so a block of x is turned round at a time. */
static void write_column(output *out, const export_grid *grid, const grid_column *column) {
  const size_t nx = grid->nx, ny = grid->ny, width = BLOCK_VALUES / ny + 1;
  double *row = output_allocate(out, 2 * ny, sizeof *row);
  uint64_t *block = output_allocate(out, (width < nx ? width : nx) * ny, sizeof *block);
  output_print(out, "%s 1 %zu double\n", column->name, nx * ny);
  const uint64_t start = output_tell(out);
  for (size_t first = 0; first < nx && out->status == API_OK; first += width) {
    const size_t count = nx - first < width ? nx - first : width;
    for (size_t i = 0; i < count && output_row(out, column->array, first + i, row); i++) {
      for (size_t j = 0; j < ny; j++) {
        block[j * count + i] = big_endian(row[column->parts * j + column->part]);
      }
    }
    for (size_t j = 0; j < ny; j++) {
      if (count < nx) {
        output_seek(out, start + (j * nx + first) * sizeof *block);
      }
      output_write(out, block + j * count, count * sizeof *block);
    }
  }
  output_print(out, "\n");
  free(row);
  free(block);
}

api_status write_vtk(const tree_node *root, const char *path, api_error *error) {
  export_grid grid;
  grid_from_tree(root, &grid);
  output out = output_open(path, "we", error);
  output_print(&out, "# vtk DataFile Version 3.0\nowns %s\nBINARY\nDATASET RECTILINEAR_GRID\n",
               owns_version());
  output_print(&out, "FIELD FieldData %d\n", 2 + (grid.notes != NULL));
  write_text(&out, "job", grid.job);
  write_text(&out, "version", owns_version());
  if (grid.notes != NULL) {
    write_text(&out, "notes", grid.notes);
  }
  output_print(&out, "DIMENSIONS %zu %zu 1\n", grid.nx, grid.ny);
  write_axis(&out, 'X', grid.nx, grid.x);
  write_axis(&out, 'Y', grid.ny, grid.y);
  write_axis(&out, 'Z', 1, &(double){0});
  output_print(&out, "POINT_DATA %zu\nFIELD FieldData %zu\n", grid.nx * grid.ny, grid.count);
  for (size_t k = 0; k < grid.count; k++) {
    write_column(&out, &grid, &grid.columns[k]);
  }
  return output_close(&out);
}
