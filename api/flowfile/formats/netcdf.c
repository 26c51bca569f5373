/* Classic netCDF, through its own library, from memory. Version 4 is HDF5. */
#include "flowfile/formats/arrays.h"
#include "flowfile/formats/formats.h"

#include <stdlib.h>
#include <string.h>

#ifdef OWNS_NETCDF

#include <netcdf.h>
#include <netcdf_mem.h>

typedef struct {
  int file, variable;
} place;

static size_t attribute_numbers(void *owner, const char *name, double *values, size_t most) {
  const place *at = owner;
  size_t count = 0;
  return nc_inq_attlen(at->file, at->variable, name, &count) == NC_NOERR && count <= most &&
                 nc_get_att_double(at->file, at->variable, name, values) == NC_NOERR
             ? count
             : 0;
}

static void attribute_text(void *owner, const char *name, char text[NAME_SIZE]) {
  const place *at = owner;
  size_t length = 0;
  memset(text, 0, NAME_SIZE);
  if (nc_inq_attlen(at->file, at->variable, name, &length) == NC_NOERR && length < NAME_SIZE) {
    nc_get_att_text(at->file, at->variable, name, text);
  }
}

static bool load(void *file, const flowfile_array *array, bool imaginary, double *values) {
  (void)imaginary;
  int variable = 0;
  return nc_inq_varid(*(int *)file, array->path, &variable) == NC_NOERR &&
         nc_get_var_double(*(int *)file, variable, values) == NC_NOERR;
}

static void list_variable(place at, flowfile_catalogue *catalogue) {
  char name[NC_MAX_NAME + 1];
  int rank = 0;
  int dimensions[MAX_ARRAY_RANK];
  nc_type type = NC_NAT;
  size_t width = 0;
  if (nc_inq_varndims(at.file, at.variable, &rank) != NC_NOERR || rank > MAX_ARRAY_RANK ||
      nc_inq_var(at.file, at.variable, name, &type, NULL, dimensions, NULL) != NC_NOERR ||
      type == NC_CHAR || nc_inq_type(at.file, type, NULL, &width) != NC_NOERR) {
    return;
  }
  size_t size[MAX_ARRAY_RANK] = {0};
  char axis[3][NC_MAX_NAME + 1] = {"", "", ""};
  for (int i = 0, found = 0; i < rank; found += found < 2 && size[i] > 1, i++) {
    nc_inq_dim(at.file, dimensions[i], axis[found], &size[i]);
  }
  flowfile_array *array = flowfile_catalogue_add(catalogue, name, rank, size, false);
  if (array) {
    flowfile_name_axes(array, axis[0], axis[1]);
    flowfile_read_attributes(array, &(flowfile_attributes){&at, attribute_numbers, attribute_text},
                             type == NC_FLOAT || type == NC_DOUBLE ? 0 : width);
  }
}

static flowfile_status read_variables(flowfile_reading *reading, int file) {
  flowfile_catalogue *catalogue = calloc(1, sizeof *catalogue);
  if (!catalogue) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  catalogue->file = &file;
  catalogue->load = load;
  int count = 0;
  nc_inq_nvars(file, &count);
  for (int variable = 0; variable < count && !catalogue->overflowed; variable++) {
    list_variable((place){file, variable}, catalogue);
  }
  const flowfile_status status = flowfile_read_arrays(reading, catalogue, NULL);
  free(catalogue);
  return status;
}

/* The library reads a header in blocks, and fails if one passes the end of a small file. Such a
 * file is opened again with padding, which reads as NaN. */
static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "netcdf";
  const size_t length = text_length(source->bytes);
  char *padded = NULL;
  int file = 0;
  int outcome = nc_open_mem("upload", NC_NOWRITE, length, (void *)source->bytes.begin, &file);
  if (outcome != NC_NOERR && (padded = malloc(3 * length))) {
    memset(padded, 0xFF, 3 * length);
    memcpy(padded, source->bytes.begin, length);
    outcome = nc_open_mem("upload", NC_NOWRITE, 3 * length, padded, &file);
  }
  const flowfile_status status =
      outcome == NC_NOERR
          ? read_variables(reading, file)
          : FLOWFILE_REFUSE(reading->error, "the netCDF file is damaged or cut short");
  if (outcome == NC_NOERR) {
    nc_close(file);
  }
  free(padded);
  return status;
}

#else

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  (void)source;
  return FLOWFILE_REFUSE(reading->error, "the file is classic netCDF, and this program was built "
                                         "without that library; convert it with nccopy -k nc4");
}

#endif

static bool matches(text_span bytes) {
  return text_length(bytes) > 4 && memcmp(bytes.begin, "CDF", 3) == 0 &&
         (bytes.begin[3] == 1 || bytes.begin[3] == 2 || bytes.begin[3] == 5);
}

const flowfile_format flowfile_netcdf = {.binary = true, .matches = matches, .read = read_source};
