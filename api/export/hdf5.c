/* A tree as HDF5: groups, datasets and scalar strings. Complex numbers are the compound {r, i},
 * which h5py reads as complex128.
 *
 * The library lays the file out, and the arrays are then written straight to their places. So its
 * lock is held only briefly, and a failed write has a plain cause. */
#include "export/output.h"
#include "export/tree.h"

#include <errno.h>
#include <hdf5.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static hid_t text_type(const char *text) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, text[0] != '\0' ? strlen(text) : 1);
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

static hid_t number_type(bool is_complex) {
  if (!is_complex) {
    return H5Tcopy(H5T_NATIVE_DOUBLE);
  }
  const hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
  H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
  H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
  return type;
}

static bool name_axes(hid_t dataset, const char *axes) {
  const hid_t type = text_type(axes), space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(dataset, "axes", type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool named = H5Awrite(attribute, type, axes) >= 0;
  H5Aclose(attribute);
  H5Sclose(space);
  H5Tclose(type);
  return named;
}

/* Reserves the dataset's bytes without touching them, and notes where they are. */
static bool lay_out_dataset(hid_t parent, const tree_node *node, uint64_t *offset) {
  const tree_shape *shape = &node->shape;
  const hsize_t sizes[2] = {shape->rows, shape->columns};
  const hid_t type =
      node->kind == TREE_TEXT ? text_type(node->text) : number_type(shape->is_complex);
  const hid_t space = shape->rank == 0
                          ? H5Screate(H5S_SCALAR)
                          : H5Screate_simple(shape->rank, sizes + 2 - shape->rank, NULL);
  const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
  const hid_t dataset =
      H5Dcreate2(parent, node->name, type, space, H5P_DEFAULT, layout, H5P_DEFAULT);
  *offset = H5Dget_offset(dataset);
  const bool made =
      *offset != HADDR_UNDEF && (shape->axes == NULL || name_axes(dataset, shape->axes));
  H5Dclose(dataset);
  H5Pclose(layout);
  H5Sclose(space);
  H5Tclose(type);
  return made;
}

static size_t count_nodes(const tree_node *group) {
  size_t count = 0;
  for (const tree_node *node = group->children; node != NULL; node = node->next) {
    count += 1 + count_nodes(node);
  }
  return count;
}

static bool lay_out_group(hid_t parent, const tree_node *group, uint64_t **offset) {
  bool made = parent >= 0;
  for (const tree_node *node = group->children; made && node != NULL; node = node->next) {
    if (node->kind == TREE_GROUP) {
      const hid_t inner = H5Gcreate2(parent, node->name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
      made = lay_out_group(inner, node, offset);
      H5Gclose(inner);
    } else {
      made = lay_out_dataset(parent, node, (*offset)++);
    }
  }
  return made;
}

/* Many builds of HDF5 are not thread-safe. This is the process's only use of it: uploads, through
 * HDF5, matio or any other library that calls it, are read in a child. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

static api_status lay_out(const tree_node *root, const char *path, uint64_t *offsets,
                          api_error *error) {
  pthread_mutex_lock(&library_lock);
  /* The library's exit handler crashes on a file that a full disk kept it from closing. */
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(access, false, true); /* some network file systems have no locks */
#endif
  errno = 0;
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  bool made = lay_out_group(file, root, &offsets);
  made &= H5Fclose(file) >= 0;
  const int failure = errno != 0 ? errno : EIO;
  H5Pclose(access);
  pthread_mutex_unlock(&library_lock);
  return made ? API_OK : api_fail_system(error, failure, "write the export");
}

static void fill_array(output *out, const tree_node *array) {
  const size_t width = array->shape.columns * (array->shape.is_complex ? 2 : 1);
  double *values = output_allocate(out, width, sizeof *values);
  for (size_t row = 0; row < array->shape.rows && output_row(out, array, row, values); row++) {
    output_write(out, values, width * sizeof *values);
  }
  free(values);
}

static void fill_group(output *out, const tree_node *group, const uint64_t **offset) {
  for (const tree_node *node = group->children; node != NULL; node = node->next) {
    if (node->kind == TREE_GROUP) {
      fill_group(out, node, offset);
      continue;
    }
    output_seek(out, *(*offset)++);
    if (node->kind == TREE_TEXT) {
      output_write(out, node->text, strlen(node->text));
    } else {
      fill_array(out, node);
    }
  }
}

api_status write_hdf5(const tree_node *root, const char *path, api_error *error) {
  uint64_t *offsets = calloc(count_nodes(root) + 1, sizeof *offsets);
  if (offsets == NULL) {
    return api_fail_memory(error);
  }
  api_status status = lay_out(root, path, offsets, error);
  if (status == API_OK) {
    output out = output_open(path, "r+e", error);
    const uint64_t *next = offsets;
    fill_group(&out, root, &next);
    status = output_close(&out);
  }
  free(offsets);
  return status;
}
