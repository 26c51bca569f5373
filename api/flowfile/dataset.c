#include "flowfile/dataset.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(sizeof(size_t) == sizeof(uint64_t), "the stored offsets are used in place");

enum { VERSION = 2 };

static const char magic[8] = {'o', 'w', 'n', 's', 'f', 'l', 'o', 'w'};

const char *flowfile_field_name(int field) {
  return flowfile_role_name(flowfile_field_role(field));
}

json_t *flowfile_field_names(const flowfile *dataset) {
  static const int order[FIELD_UV] = {OWNS_U, OWNS_V, OWNS_W, OWNS_T, OWNS_RHO, FIELD_EDDY};
  json_t *names = json_array();
  for (int i = 0; i < FIELD_UV; i++) {
    if (dataset->field[order[i]]) {
      json_array_append_new(names, json_string(flowfile_field_name(order[i])));
    }
  }
  return names;
}

static size_t field_words(const flowfile_header *header, int field) {
  return (header->fields >> field & 1) * (1 + header->disturbance) * header->points;
}

static size_t size_of(const flowfile_header *header) {
  size_t words = 2 * header->stations + 1 + header->points + 2 * header->axis_points;
  for (int field = 0; field < FIELDS; field++) {
    words += field_words(header, field);
  }
  return sizeof *header + words * sizeof(double) + header->description_bytes;
}

static void point_into_block(flowfile *d) {
  const flowfile_header *header = d->header;
  d->x = (double *)(d->header + 1);
  d->first = (size_t *)(d->x + header->stations);
  d->y = (double *)(d->first + header->stations + 1);
  double *next = d->y + header->points;
  for (int field = 0; field < FIELDS; field++) {
    d->field[field] = field_words(header, field) > 0 ? next : NULL;
    next += field_words(header, field);
  }
  d->axis_x = next;
  d->axis_u = next + header->axis_points;
  d->description = (const char *)(d->axis_u + header->axis_points);
  d->mean = (owns_flow_data){.stations = header->stations,
                             .x = d->x,
                             .first = d->first,
                             .y = d->y,
                             .u = d->field[OWNS_U],
                             .v = d->field[OWNS_V],
                             .w = d->field[OWNS_W],
                             .rho = d->field[OWNS_RHO],
                             .T = d->field[OWNS_T],
                             .eddy = d->field[FIELD_EDDY],
                             .axis_points = header->axis_points,
                             .axis_x = d->axis_x,
                             .axis_u = d->axis_u};
  d->turbulence = (owns_flow_turbulence){d->field[FIELD_UV], d->field[FIELD_K],
                                         d->field[FIELD_EPSILON], d->field[FIELD_OMEGA]};
}

flowfile_status flowfile_allocate(const flowfile_header *shape, flowfile **dataset,
                                  flowfile_error *error) {
  flowfile *made = calloc(1, sizeof *made);
  flowfile_header *header = calloc(1, size_of(shape));
  flowfile_fits *fits = flowfile_fits_create();
  if (!made || !header || !fits) {
    flowfile_fits_destroy(fits);
    free(made);
    free(header);
    return FLOWFILE_NO_MEMORY(error);
  }
  *header = *shape;
  memcpy(header->magic, magic, sizeof magic);
  header->version = shape->fields >> FIELD_UV ? VERSION : 1; /* the oldest that holds it */
  made->header = header;
  made->fits = fits;
  made->bytes = size_of(header);
  point_into_block(made);
  *dataset = made;
  return FLOWFILE_OK;
}

void flowfile_remove_field(flowfile *dataset, int field) {
  double *gap = dataset->field[field];
  const char *after = (const char *)(gap + field_words(dataset->header, field));
  memmove(gap, after, (size_t)(dataset->description - after));
  dataset->header->fields &= ~((uint64_t)1 << field);
  dataset->bytes = size_of(dataset->header);
  point_into_block(dataset);
}

flowfile_status flowfile_set_description(flowfile *dataset, const json_t *description,
                                         flowfile_error *error) {
  const size_t length = json_dumpb(description, NULL, 0, JSON_COMPACT);
  char *block = length > 0 ? realloc(dataset->header, dataset->bytes + length) : NULL;
  if (!block) {
    return FLOWFILE_NO_MEMORY(error);
  }
  json_dumpb(description, block + dataset->bytes, length, JSON_COMPACT);
  dataset->header = (flowfile_header *)block;
  dataset->header->description_bytes = length;
  dataset->bytes += length;
  point_into_block(dataset);
  return FLOWFILE_OK;
}

static bool header_fits(const flowfile_header *header, size_t bytes) {
  return header->disturbance <= 1 && header->tensor <= 1 && header->fields > 0 &&
         header->fields >> FIELDS == 0 && (header->disturbance || header->fields >> OWNS_U & 1) &&
         header->stations >= 1 && header->stations <= bytes && header->points <= bytes &&
         header->axis_points <= bytes && header->description_bytes <= bytes &&
         size_of(header) == bytes;
}

static bool profiles_fit(const flowfile *d) {
  const size_t *first = d->first;
  for (size_t k = 0; k < d->header->stations; k++) {
    if (first[k + 1] <= first[k] || (d->header->tensor && first[k + 1] - first[k] != first[1])) {
      return false;
    }
  }
  return first[0] == 0 && first[d->header->stations] == d->header->points;
}

static flowfile_status check(flowfile *d, flowfile_error *error) {
  const bool ours = d->bytes >= sizeof *d->header && memcmp(d->header, magic, sizeof magic) == 0;
  if (ours && d->header->version > VERSION) {
    return FLOWFILE_FAIL(error, FLOWFILE_FAILED, "the flow was stored by a newer release");
  }
  if (ours && header_fits(d->header, d->bytes)) {
    point_into_block(d);
    if (profiles_fit(d)) {
      return FLOWFILE_OK;
    }
  }
  return FLOWFILE_FAIL(error, FLOWFILE_FAILED, "the stored flow is damaged; upload it again");
}

static void release_block(void *block, size_t bytes, bool mapped) {
  if (mapped) {
    munmap(block, bytes);
  } else {
    free(block);
  }
}

flowfile_status flowfile_adopt(void *block, size_t bytes, bool mapped, flowfile **dataset,
                               flowfile_error *error) {
  flowfile *made = malloc(sizeof *made);
  if (!made) {
    release_block(block, bytes, mapped);
    return FLOWFILE_NO_MEMORY(error);
  }
  *made =
      (flowfile){.header = block, .bytes = bytes, .mapped = mapped, .fits = flowfile_fits_create()};
  const flowfile_status status = made->fits ? check(made, error) : FLOWFILE_NO_MEMORY(error);
  if (status != FLOWFILE_OK) {
    flowfile_destroy(made);
    return status;
  }
  *dataset = made;
  return FLOWFILE_OK;
}

void flowfile_destroy(flowfile *dataset) {
  if (dataset) {
    flowfile_fits_destroy(dataset->fits);
    release_block(dataset->header, dataset->bytes, dataset->mapped);
    free(dataset);
  }
}

bool flowfile_write_all(int descriptor, const void *bytes, size_t count) {
  for (size_t done = 0; done < count;) {
    const ssize_t written = write(descriptor, (const char *)bytes + done, count - done);
    if (written < 0 && errno != EINTR) {
      return false;
    }
    done += written > 0 ? (size_t)written : 0;
  }
  return true;
}

flowfile_status flowfile_save(const flowfile *dataset, const char *path, flowfile_error *error) {
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) {
    return flowfile_system_error(error, "store the flow");
  }
  const bool stored = flowfile_write_all(file, dataset->header, dataset->bytes) && fsync(file) == 0;
  const flowfile_status status =
      stored ? FLOWFILE_OK : flowfile_system_error(error, "store the flow");
  close(file);
  return status;
}

flowfile_status flowfile_load(const char *path, flowfile **dataset, flowfile_error *error) {
  *dataset = NULL;
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return flowfile_system_error(error, "open the stored flow");
  }
  struct stat about;
  void *block = fstat(file, &about) == 0
                    ? mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, file, 0)
                    : MAP_FAILED;
  const flowfile_status status =
      block == MAP_FAILED ? flowfile_system_error(error, "read the stored flow")
                          : flowfile_adopt(block, (size_t)about.st_size, true, dataset, error);
  close(file);
  return status;
}

json_t *flowfile_describe(const flowfile *dataset) {
  return json_loadb(dataset->description, dataset->header->description_bytes, 0, NULL);
}
