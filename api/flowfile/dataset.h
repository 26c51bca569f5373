/* A dataset is one block of bytes: the same in memory, on disk and on the way from the child.
 *
 * After the header come x, first, y, each field that is present, the centreline's x and u, and the
 * description as JSON. All numbers have 64 bits and are little-endian. Stored files outlive
 * releases: a change of layout takes a new version, and the old one must still load. */
#ifndef OWNS_FLOWFILE_DATASET_H
#define OWNS_FLOWFILE_DATASET_H

#include "flowfile/reading.h"

/* The first fields are indexed by owns_variable. Those from FIELD_UV on came with version 2. */
enum { FIELD_EDDY = OWNS_P, FIELD_UV, FIELD_K, FIELD_EPSILON, FIELD_OMEGA, FIELDS };

static inline flowfile_role flowfile_field_role(int field) {
  return field < FIELD_UV ? ROLE_RHO + field : ROLE_UV + (field - FIELD_UV);
}

typedef struct {
  char magic[8];
  uint64_t version;
  uint64_t disturbance; /* 1 if the fields are complex, in pairs of real and imaginary parts */
  uint64_t fields;      /* bit k is set if field k is present */
  uint64_t tensor;      /* 1 if every profile has the same y */
  uint64_t stations, points, axis_points;
  uint64_t description_bytes;
} flowfile_header;

/* What jobs have made of a dataset. fit/fit.c keeps it. */
typedef struct flowfile_fits flowfile_fits;

flowfile_fits *flowfile_fits_create(void);
void flowfile_fits_destroy(flowfile_fits *fits);

struct flowfile {
  flowfile_header *header; /* the start of the block */
  size_t bytes;
  bool mapped; /* and then read-only */
  double *x, *y, *axis_x, *axis_u;
  size_t *first;
  double *field[FIELDS]; /* NULL if absent */
  const char *description;
  owns_flow_data mean;
  owns_flow_turbulence turbulence;
  flowfile_fits *fits;
};

/* Index i of `shown` that are spread evenly over `count`, with both ends. */
static inline size_t flowfile_spread(size_t i, size_t shown, size_t count) {
  return shown > 1 ? i * (count - 1) / (shown - 1) : 0;
}

const char *flowfile_field_name(int field);

/* A new array of the names of the variables that are present, u first. */
json_t *flowfile_field_names(const flowfile *dataset);

/* A zeroed dataset of the shape given, with no description yet. */
flowfile_status flowfile_allocate(const flowfile_header *shape, flowfile **dataset,
                                  flowfile_error *error);

/* For a dataset that is not yet finished. The arrays after the field's move. */
void flowfile_remove_field(flowfile *dataset, int field);

/* Finishes a dataset from flowfile_allocate. Its arrays move. */
flowfile_status flowfile_set_description(flowfile *dataset, const json_t *description,
                                         flowfile_error *error);

/* Checks a block, and takes it over even on failure. It is from mmap, or else from malloc. */
flowfile_status flowfile_adopt(void *block, size_t bytes, bool mapped, flowfile **dataset,
                               flowfile_error *error);

/* False, with errno set, unless every byte was written. */
bool flowfile_write_all(int descriptor, const void *bytes, size_t count);

#endif
