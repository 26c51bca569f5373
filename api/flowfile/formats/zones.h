/* What Tecplot zones mean: profiles, blocks of a field, a centreline, or rival data sets. */
#ifndef OWNS_FLOWFILE_ZONES_H
#define OWNS_FLOWFILE_ZONES_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

typedef struct {
  size_t seen, taken;
  bool has_x;           /* the zone being read has an x column */
  size_t unplaced;      /* zones with no x, in a column or in their title */
  size_t along, across; /* zones that are a line along x, and that span y */
  char titles[400];     /* for a message */
} flowfile_zones;

typedef struct {
  size_t from, to; /* counted from 1; empty if it is not a range */
} flowfile_range;

/* Takes the next item from a list such as "1-5,8". */
flowfile_range flowfile_take_range(text_span *list);

/* Counts a zone, and says whether the `zone` option wants it. */
bool flowfile_zone_begin(const flowfile_reading *reading, flowfile_zones *zones, text_span title);

/* Called when the zone's rows, from `first` on, have been read. */
flowfile_status flowfile_zone_end(flowfile_reading *reading, flowfile_zones *zones, size_t first,
                                  text_span title);

flowfile_status flowfile_zones_finish(flowfile_reading *reading, const flowfile_zones *zones);

#endif
