/* NumPy's .npy, which is one array, and .npz, which is a zip archive of them. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/npy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

typedef struct {
  text_span bytes;
  zip_t *archive; /* or NULL */
  npy_header header;
  struct {
    size_t entry, field;
  } places[MAX_ARRAYS];
  flowfile_catalogue catalogue;
} numpy_file;

/* At most `most` bytes from the start of an entry. The caller frees *held. */
static text_span fetch(const numpy_file *file, size_t entry, size_t most, char **held) {
  *held = NULL;
  if (!file->archive) {
    return file->bytes;
  }
  zip_stat_t about;
  zip_file_t *stream = zip_stat_index(file->archive, entry, 0, &about) == 0
                           ? zip_fopen_index(file->archive, entry, 0)
                           : NULL;
  if (!stream) {
    return text_of("");
  }
  /* The checksum is compared only once a read has met the end. */
  const size_t wanted = about.size < most ? about.size + 1 : most;
  *held = malloc(wanted);
  const zip_int64_t got = *held ? zip_fread(stream, *held, wanted) : -1;
  const bool sound = got >= 0 && ((size_t)got == wanted || zip_fread(stream, *held + got, 1) == 0);
  return zip_fclose(stream) == 0 && sound ? (text_span){*held, *held + got} : text_of("");
}

/* Writes the values in C's order, whichever the array has. */
static bool load(void *user, const flowfile_array *array, bool imaginary, double *values) {
  numpy_file *file = user;
  const npy_header *header = &file->header;
  const size_t index = (size_t)(array - file->catalogue.arrays);
  const size_t size[3] = {array->size[0], array->size[1], array->last};
  const size_t count = size[0] * size[1] * size[2];
  char *held = NULL;
  const text_span bytes = fetch(file, file->places[index].entry, FLOWFILE_MAX_BYTES, &held);
  const bool whole = npy_read_header(bytes, &file->header) &&
                     count <= (text_length(bytes) - header->start) / header->item_bytes;
  const npy_field *field = &header->fields[file->places[index].field];
  for (size_t i = 0; whole && i < count; i++) {
    const size_t turned =
        i / (size[1] * size[2]) + size[0] * (i / size[2] % size[1] + size[1] * (i % size[2]));
    const char *item =
        bytes.begin + header->start + (header->fortran_order ? turned : i) * header->item_bytes;
    values[i] = flowfile_decode(item + field->offset + imaginary * field->type.width, field->type);
  }
  free(held);
  return whole;
}

static void list_entry(numpy_file *file, size_t entry, text_span name) {
  const npy_header *header = &file->header;
  char *held = NULL;
  const bool sound = npy_read_header(fetch(file, entry, NPY_MAX_HEADER, &held), &file->header);
  free(held);
  for (size_t k = 0; sound && k < header->count; k++) {
    const npy_field *field = &header->fields[k];
    char path[ARRAY_PATH_SIZE];
    snprintf(path, sizeof path, "%.*s%s%s", TEXT_SHOWN(name),
             name.begin < name.end && field->name[0] ? "/" : "",
             name.begin < name.end || field->name[0] ? field->name : "array");
    const flowfile_array *array = field->type.kind
                                      ? flowfile_catalogue_add(&file->catalogue, path, header->rank,
                                                               header->shape, field->is_complex)
                                      : NULL;
    if (array) {
      file->places[array - file->catalogue.arrays].entry = entry;
      file->places[array - file->catalogue.arrays].field = k;
    }
  }
}

static flowfile_status list_archive(flowfile_reading *reading, numpy_file *file) {
  zip_source_t *source =
      zip_source_buffer_create(file->bytes.begin, text_length(file->bytes), 0, NULL);
  file->archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
  const zip_int64_t entries = file->archive ? zip_get_num_entries(file->archive, 0) : 0;
  size_t arrays = 0;
  for (zip_int64_t entry = 0; entry < entries && arrays <= MAX_ARRAYS; entry++) {
    text_span name = text_of(zip_get_name(file->archive, (zip_uint64_t)entry, 0));
    if (text_length(name) > strlen(".npy") && strcmp(name.end - strlen(".npy"), ".npy") == 0) {
      name.end -= strlen(".npy");
      list_entry(file, (size_t)entry, name);
      arrays++;
    }
  }
  file->catalogue.overflowed |= arrays > MAX_ARRAYS;
  if (!file->archive) {
    zip_source_free(source);
    return FLOWFILE_REFUSE(reading->error, "the file is a zip archive, such as an .npz or an Excel "
                                           "workbook, that is damaged or cut short");
  }
  return arrays > 0 ? FLOWFILE_OK
                    : FLOWFILE_REFUSE(reading->error,
                                      "the file is a zip archive with no NumPy arrays, or an Excel "
                                      "workbook; unpack it, or save the sheet as CSV");
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  numpy_file *file = calloc(1, sizeof *file);
  if (!file) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  file->bytes = source->bytes;
  file->catalogue.file = file;
  file->catalogue.load = load;
  flowfile_status status = FLOWFILE_OK;
  if (npy_matches(source->bytes)) {
    reading->format = "npy";
    list_entry(file, 0, text_of(""));
  } else {
    reading->format = "npz";
    status = list_archive(reading, file);
  }
  if (status == FLOWFILE_OK) {
    status = flowfile_read_arrays(reading, &file->catalogue, NULL);
  }
  if (file->archive) {
    zip_discard(file->archive);
  }
  free(file);
  return status;
}

static bool matches(text_span bytes) { return npy_matches(bytes) || text_starts(bytes, "PK\3\4"); }

const flowfile_format flowfile_numpy = {.binary = true, .matches = matches, .read = read_source};
