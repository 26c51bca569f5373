/* HDF5, and so netCDF-4: numeric datasets in any group. */
#include "flowfile/formats/hdf5.h"

#include "flowfile/formats/arrays.h"
#include "flowfile/formats/formats.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The member of a compound that is one half of a complex number, as h5py or MATLAB name it. */
static const char *half_name(hid_t type, bool imaginary) {
  static const char *const names[][2] = {{"r", "i"}, {"real", "imag"}, {"re", "im"}};
  for (size_t i = 0; H5Tget_class(type) == H5T_COMPOUND && i < sizeof names / sizeof *names; i++) {
    if (H5Tget_member_index(type, names[i][0]) >= 0 &&
        H5Tget_member_index(type, names[i][1]) >= 0) {
      return names[i][imaginary];
    }
  }
  return NULL;
}

static bool load(void *file, const flowfile_array *array, bool imaginary, double *values) {
  const hid_t dataset = H5Dopen2(*(hid_t *)file, array->path, H5P_DEFAULT);
  const hid_t stored = H5Dget_type(dataset);
  const char *half = half_name(stored, imaginary);
  const hid_t wanted = half ? H5Tcreate(H5T_COMPOUND, sizeof(double)) : H5Tcopy(H5T_NATIVE_DOUBLE);
  if (half) {
    H5Tinsert(wanted, half, 0, H5T_NATIVE_DOUBLE);
  }
  const bool loaded = H5Dread(dataset, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
  H5Tclose(wanted);
  H5Tclose(stored);
  H5Dclose(dataset);
  return loaded;
}

static size_t attribute_numbers(void *object, const char *name, double *values, size_t most) {
  if (H5Aexists(*(hid_t *)object, name) <= 0) {
    return 0;
  }
  const hid_t attribute = H5Aopen(*(hid_t *)object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  const bool read =
      count > 0 && (size_t)count <= most && H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
  H5Sclose(space);
  H5Aclose(attribute);
  return read ? (size_t)count : 0;
}

void flowfile_hdf5_text(hid_t object, const char *name, char text[NAME_SIZE]) {
  memset(text, 0, NAME_SIZE);
  if (H5Aexists(object, name) <= 0) {
    return;
  }
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const hid_t type = H5Aget_type(attribute);
  char *held = NULL;
  if (H5Sget_simple_extent_npoints(space) == 1 && H5Tget_class(type) == H5T_STRING) {
    if (H5Tis_variable_str(type) <= 0 && H5Tget_size(type) < NAME_SIZE) {
      H5Aread(attribute, type, text);
    } else if (H5Tis_variable_str(type) > 0 && H5Aread(attribute, type, &held) >= 0 && held) {
      snprintf(text, NAME_SIZE, "%s", held);
      H5free_memory(held);
    }
  }
  H5Tclose(type);
  H5Sclose(space);
  H5Aclose(attribute);
}

static void attribute_text(void *object, const char *name, char text[NAME_SIZE]) {
  flowfile_hdf5_text(*(hid_t *)object, name, text);
}

/* By the scales that are attached to the two dimensions longer than 1. */
static void find_axes(hid_t dataset, int rank, const hsize_t *extent, flowfile_array *array) {
  const hid_t attribute = H5Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const hid_t type = H5Tvlen_create(H5T_STD_REF_OBJ);
  hvl_t scales[H5S_MAX_RANK] = {{0}};
  if (H5Sget_simple_extent_npoints(space) == rank && H5Aread(attribute, type, scales) >= 0) {
    char path[2][ARRAY_PATH_SIZE] = {"", ""};
    for (int i = 0, found = 0; i<rank; found += extent[i++]> 1) {
      if (extent[i] > 1 && scales[i].len > 0) {
        H5Rget_name(dataset, H5R_OBJECT, scales[i].p, path[found], ARRAY_PATH_SIZE);
      }
    }
    flowfile_name_axes(array, path[0], path[1]);
    H5Dvlen_reclaim(type, space, H5P_DEFAULT, scales);
  }
  H5Tclose(type);
  H5Sclose(space);
  H5Aclose(attribute);
}

/* netCDF keeps an empty dataset for a dimension that has no coordinates. */
static bool is_bare_dimension(hid_t dataset) {
  char name[NAME_SIZE];
  flowfile_hdf5_text(dataset, "NAME", name);
  return text_starts(text_of(name), "This is a netCDF dimension but not");
}

static void list_dataset(hid_t dataset, const char *path, flowfile_catalogue *catalogue) {
  const hid_t type = H5Dget_type(dataset);
  const hid_t space = H5Dget_space(dataset);
  const bool is_complex = half_name(type, false) != NULL;
  const H5T_class_t kind = H5Tget_class(type); /* h5py's booleans are an enumeration */
  hsize_t extent[H5S_MAX_RANK];
  const int rank = H5Sget_simple_extent_dims(space, extent, NULL);
  if (rank >= 0 && H5Sget_simple_extent_type(space) != H5S_NULL &&
      (is_complex || kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM) &&
      !is_bare_dimension(dataset)) {
    size_t size[H5S_MAX_RANK];
    for (int i = 0; i < rank; i++) {
      size[i] = extent[catalogue->column_major ? rank - 1 - i : i];
    }
    flowfile_array *array = flowfile_catalogue_add(catalogue, path, rank, size, is_complex);
    if (array) {
      flowfile_read_attributes(array,
                               &(flowfile_attributes){&dataset, attribute_numbers, attribute_text},
                               kind == H5T_INTEGER ? H5Tget_size(type) : 0);
    }
    if (array && array->rank == 2 && !catalogue->column_major) {
      find_axes(dataset, rank, extent, array);
    }
  }
  H5Sclose(space);
  H5Tclose(type);
}

static bool is_floating(hid_t dataset) {
  const hid_t type = H5Dget_type(dataset);
  const bool floating = H5Tget_class(type) == H5T_FLOAT || half_name(type, false);
  H5Tclose(type);
  return floating;
}

static bool is_stored_elsewhere(hid_t dataset) {
  const hid_t properties = H5Dget_create_plist(dataset);
  const bool elsewhere =
      H5Pget_external_count(properties) > 0 || H5Pget_layout(properties) == H5D_VIRTUAL;
  H5Pclose(properties);
  return elsewhere;
}

typedef struct {
  flowfile_catalogue *catalogue; /* or NULL */
  flowfile_error *error;
  bool refused;
  size_t arrays;
} visit;

/* H5Lvisit descends through hard links alone. */
static herr_t visit_link(hid_t root, const char *path, const H5L_info_t *link, void *user) {
  visit *v = user;
  v->refused = link->type != H5L_TYPE_HARD && link->type != H5L_TYPE_SOFT;
  if (link->type == H5L_TYPE_HARD) {
    const hid_t object = H5Oopen(root, path, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET) {
      v->refused = is_stored_elsewhere(object);
      const bool internal = path[0] == '#'; /* MATLAB keeps the contents of cells under "#refs#" */
      v->arrays += !internal && is_floating(object);
      if (!v->refused && !internal && v->catalogue) {
        list_dataset(object, path, v->catalogue);
      }
    }
    H5Oclose(object);
  }
  if (v->refused) {
    flowfile_set_error(v->error, "",
                       "\"%.200s\" refers to another file; an upload must hold all of its data",
                       path);
  }
  return v->refused;
}

static flowfile_status walk(hid_t file, visit *v) {
  if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit_link, v) < 0) {
    return FLOWFILE_REFUSE(v->error, "the HDF5 file is damaged");
  }
  return v->refused ? FLOWFILE_BAD_INPUT : FLOWFILE_OK;
}

flowfile_status flowfile_hdf5_open(const char *path, hid_t *file, size_t *arrays,
                                   flowfile_error *error) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  H5PLset_loading_state(0);
  *file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
  if (*file < 0) {
    return FLOWFILE_REFUSE(error, "the HDF5 file is damaged or cut short");
  }
  visit v = {.error = error};
  const flowfile_status status = walk(*file, &v);
  *arrays = v.arrays;
  if (status != FLOWFILE_OK) {
    H5Fclose(*file);
  }
  return status;
}

flowfile_status flowfile_hdf5_read(flowfile_reading *reading, hid_t file, bool column_major) {
  flowfile_catalogue *catalogue = calloc(1, sizeof *catalogue);
  if (!catalogue) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  catalogue->column_major = column_major;
  catalogue->file = &file;
  catalogue->load = load;
  flowfile_status status = walk(file, &(visit){.catalogue = catalogue, .error = reading->error});
  if (status == FLOWFILE_OK) {
    status = flowfile_read_arrays(reading, catalogue, NULL);
  }
  free(catalogue);
  return status;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "hdf5";
  hid_t file = H5I_INVALID_HID;
  size_t arrays = 0;
  FLOWFILE_TRY(flowfile_hdf5_open(source->path, &file, &arrays, reading->error));
  flowfile_forbid_opening();
  const flowfile_status status = H5Lexists(file, "CGNSLibraryVersion", H5P_DEFAULT) > 0
                                     ? flowfile_cgns_read_hdf5(reading, file)
                                     : flowfile_hdf5_read(reading, file, false);
  H5Fclose(file);
  return status;
}

/* The signature stands at the start, or after a user block of 512 bytes times a power of two. */
static bool matches(text_span bytes) {
  for (size_t at = 0; at + 8 <= text_length(bytes); at = at > 0 ? 2 * at : 512) {
    if (memcmp(bytes.begin + at, "\211HDF\r\n\032\n", 8) == 0) {
      return true;
    }
  }
  return false;
}

const flowfile_format flowfile_hdf5 = {
    .binary = true, .opens_file = true, .matches = matches, .read = read_source};
