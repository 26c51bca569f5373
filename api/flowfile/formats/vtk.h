/* What VTK's legacy and XML files have in common: a piece of a mesh, and where its arrays lie. */
#ifndef OWNS_FLOWFILE_VTK_H
#define OWNS_FLOWFILE_VTK_H

#include "flowfile/formats/mesh.h"
#include "flowfile/formats/numbers.h"
#include "flowfile/text.h"

typedef enum {
  VTK_ABSENT,
  VTK_TEXT,
  VTK_BARE,  /* the values alone */
  VTK_RAW,   /* behind a header that gives their length, and perhaps compressed */
  VTK_BASE64 /* likewise, and then encoded */
} vtk_encoding;

typedef enum { VTK_UNCOMPRESSED, VTK_ZLIB, VTK_LZ4, VTK_LZMA } vtk_compressor;

typedef struct {
  vtk_encoding encoding;
  vtk_compressor compressor;
  flowfile_number_type type, header;
  text_span bytes; /* those behind a header may go on past the array's end */
  size_t components;
} vtk_array;

/* vtk_data.c: writes one component of each tuple. The array must have exactly so many. */
flowfile_status vtk_decode(const vtk_array *array, size_t tuples, size_t component, double *values,
                           flowfile_error *error);

/* Before version 5, each cell's points follow their count, and there are no offsets. */
typedef struct {
  size_t cells;
  vtk_array connectivity, offsets;
  size_t length;     /* of the connectivity, if there are no offsets */
  bool leading_zero; /* the offsets give the first cell's start as well as each one's end */
} vtk_cells;

/* In the order in which cell data counts them. An unstructured grid has only the first. */
enum { VTK_VERTICES, VTK_LINES, VTK_POLYGONS, VTK_STRIPS, VTK_CELL_LISTS };

typedef struct {
  vtk_array points, axis[3]; /* an image has neither */
  double origin[3], spacing[3], direction[9];
  double first[3]; /* the lowest index of an image's piece */
  vtk_cells lists[VTK_CELL_LISTS];
  vtk_array legacy_types;
} vtk_geometry;

typedef struct {
  flowfile_mesh mesh;
  vtk_geometry geometry;
  struct {
    vtk_array array;
    size_t component;
  } fields[MAX_MESH_FIELDS];
} vtk_piece;

/* vtk_piece.c: empties the piece, whose first three fields are then its coordinates. */
flowfile_status vtk_piece_begin(vtk_piece *piece, flowfile_reading *reading);

/* Lists each component of a scalar or a vector, as "Velocity:0" and so on. */
flowfile_status vtk_piece_add(vtk_piece *piece, const char *name, const vtk_array *array,
                              bool on_cells);

flowfile_status vtk_piece_read(vtk_piece *piece);

#endif
