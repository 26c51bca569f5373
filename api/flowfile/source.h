/* A file's bytes: inflated if they were gzipped, and in UTF-8 if they are text. */
#ifndef OWNS_FLOWFILE_SOURCE_H
#define OWNS_FLOWFILE_SOURCE_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

typedef struct {
  const char *path; /* of the inflated file */
  text_span bytes;
  bool gzip;
  void *mapping;
  size_t mapped;
  char *decoded;   /* holds the bytes, if they were converted */
  char *temporary; /* the path of a file to remove */
} flowfile_source;

/* Close the source whatever the status. A gzipped file is inflated into $TMPDIR. */
flowfile_status flowfile_source_open(const char *path, flowfile_source *source,
                                     flowfile_error *error);

/* Converts UTF-16 and UTF-32, and passes over a byte-order mark. */
flowfile_status flowfile_source_decode(flowfile_source *source, flowfile_error *error);

void flowfile_source_close(flowfile_source *source);

/* In the child: makes every later attempt to open a file fail. */
void flowfile_forbid_opening(void);

#endif
