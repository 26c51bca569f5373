/* The field file, version 1. It is a stored format: a later release must still read it.
 *
 *   field_header
 *   values                 for each station and each variable in its mask: float[points][re, im]
 *   for each field:        field_entry, double y[points], field_station[stations]
 *
 * Everything is little-endian. The header is written last, so a file that was cut short has none.
 * Single precision is far below any march's error; each station has its own scale, so that no
 * growth can overflow it.
 */
#ifndef OWNS_FIELDS_FORMAT_H
#define OWNS_FIELDS_FORMAT_H

#include "owns.h"

#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the field file is little-endian");

#define FIELD_MAGIC "OWNSFLD"

enum { FIELD_VERSION = 1, FIELD_MAX_FIELDS = 2 * OWNS_MAX_GAINS };

typedef struct {
  char magic[8];
  uint32_t version;
  uint32_t fields;
  uint64_t index; /* the offset of the first field_entry */
} field_header;

typedef struct {
  uint32_t points, stations;
} field_entry;

/* Stations are in ascending order of x. */
typedef struct {
  double x, phase;
  double scale;       /* multiplies the values */
  uint64_t offset;    /* of its values */
  uint64_t variables; /* a bit for each owns_variable that is stored; the others are zero */
} field_station;

#endif
