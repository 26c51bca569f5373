#include "export/formats.h"

#include <string.h>
#include <strings.h>

const char *const export_format_names[] = {"hdf5", "mat", "csv", "vtk", "tecplot", NULL};

static const struct {
  export_type type;
  tree_writer_fn *write;
} formats[] = {
    [FORMAT_HDF5] = {{"h5", "application/x-hdf5"}, write_hdf5},
    [FORMAT_MAT] = {{"mat", "application/x-matlab-data"}, write_mat},
    [FORMAT_CSV] = {{"csv", "text/csv; charset=utf-8"}, write_grid_csv},
    [FORMAT_VTK] = {{"vtk", "application/octet-stream"}, write_vtk},
    [FORMAT_TECPLOT] = {{"dat", "text/plain; charset=utf-8"}, write_tecplot},
};

export_type export_format_type(export_format format) { return formats[format].type; }

const char *export_format_of(const char *path) {
  const char *dot = strrchr(path, '.');
  for (size_t k = 0; dot != NULL && export_format_names[k] != NULL; k++) {
    if (strcasecmp(dot + 1, formats[k].type.extension) == 0 ||
        strcasecmp(dot + 1, export_format_names[k]) == 0) {
      return export_format_names[k];
    }
  }
  return NULL;
}

api_status export_tree(const tree_node *root, export_format format, const char *path,
                       api_error *error) {
  return root->no_memory ? api_fail_memory(error) : formats[format].write(root, path, error);
}
