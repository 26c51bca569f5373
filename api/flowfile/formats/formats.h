/* File formats. Each is one file here and one row of the table in parse.c. */
#ifndef OWNS_FLOWFILE_FORMATS_H
#define OWNS_FLOWFILE_FORMATS_H

#include "flowfile/source.h"

typedef struct {
  bool binary;     /* parsed in the child, from the bytes as they are; text is decoded first */
  bool opens_file; /* by its path, and then calls flowfile_forbid_opening */
  bool (*matches)(text_span bytes);
  /* Sets the reading's format, assigns roles and fills its rows. */
  flowfile_status (*read)(flowfile_reading *reading, const flowfile_source *source);
} flowfile_format;

extern const flowfile_format flowfile_mat, flowfile_hdf5, flowfile_netcdf, flowfile_cgns_adf;
extern const flowfile_format flowfile_numpy, flowfile_su2, flowfile_nek;
extern const flowfile_format flowfile_vtk, flowfile_vtk_xml;
extern const flowfile_format flowfile_vtk_text; /* an ASCII one that an editor has re-encoded */
extern const flowfile_format flowfile_fluent, flowfile_tecplot, flowfile_table;

/* foreign.c: what the file is, and the way round, if it is of a kind that is not read; or NULL. */
const char *flowfile_foreign_kind(text_span bytes, const flowfile_settings *settings);

/* parse.c: the binary format that the bytes are in, or NULL. */
const flowfile_format *flowfile_binary_format(text_span bytes);

/* parse.c: reads the source in this process, whatever its format. */
flowfile_status flowfile_parse(flowfile_source *source, const json_t *options, flowfile **dataset,
                               flowfile_error *error);

/* parse.c: likewise in the given binary format, or as text if that is NULL. */
flowfile_status flowfile_parse_as(flowfile_source *source, const flowfile_format *format,
                                  const json_t *options, flowfile **dataset, flowfile_error *error);

#endif
