/* The header of a NumPy array: a Python dictionary of its type, its order and its shape. */
#ifndef OWNS_FLOWFILE_NPY_H
#define OWNS_FLOWFILE_NPY_H

#include "flowfile/formats/arrays.h"
#include "flowfile/formats/numbers.h"
#include "flowfile/text.h"

enum { NPY_MAX_HEADER = 1 << 16 };

/* A plain array has one field, with no name. */
typedef struct {
  char name[NAME_SIZE];
  flowfile_number_type type; /* of each half, if it is complex; of kind 0 if it is no number */
  bool is_complex;
  size_t offset; /* in an item */
} npy_field;

typedef struct {
  size_t start; /* of the data */
  size_t item_bytes;
  bool fortran_order;
  int rank;
  size_t shape[MAX_ARRAY_RANK];
  size_t count;
  npy_field fields[FLOWFILE_MAX_COLUMNS];
} npy_header;

bool npy_matches(text_span bytes);

/* False if it is damaged, or holds Python objects or nested records. */
bool npy_read_header(text_span bytes, npy_header *header);

#endif
