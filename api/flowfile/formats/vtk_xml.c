/* VTK's XML files, through expat: .vtu, .vts, .vtr, .vti and .vtp. Arrays are decoded from where
 * they lie in the file, since appended ones are not XML at all. */
#define _GNU_SOURCE /* memmem */

#include "flowfile/formats/formats.h"
#include "flowfile/formats/vtk.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 20, HEAD_BYTES = 4096 };

/* The depth of an element: VTKFile, the dataset, Piece, a section such as PointData, DataArray. */
enum { FILE_DEPTH = 1, DATASET_DEPTH, PIECE_DEPTH, SECTION_DEPTH, ARRAY_DEPTH };

typedef struct {
  flowfile_reading *reading;
  XML_Parser parser;
  flowfile_status status;
  text_span xml, appended;
  vtk_encoding appended_encoding;
  vtk_array model;    /* with what the root element says of every array */
  vtk_geometry image; /* with what the dataset says of every piece */
  int depth;
  bool in_piece;
  size_t names, axes;
  char section[NAME_SIZE], name[NAME_SIZE];
  vtk_array array; /* the one that is open */
  vtk_piece piece;
} xml_file;

static const char *const list_names[VTK_CELL_LISTS][2] = {{"Cells Verts", "NumberOfVerts"},
                                                          {"Lines", "NumberOfLines"},
                                                          {"Polys", "NumberOfPolys"},
                                                          {"Strips", "NumberOfStrips"}};

static text_span attribute(const char **attributes, const char *name) {
  while (attributes[0] && strcmp(attributes[0], name) != 0) {
    attributes += 2;
  }
  return text_trim(text_of(attributes[0] ? attributes[1] : ""));
}

/* Leaves the numbers as they are if there is no such attribute. */
static void read_numbers(const char **attributes, const char *name, double *numbers, int count) {
  text_span rest = attribute(attributes, name);
  for (int i = 0; i < count && rest.begin < rest.end; i++) {
    text_number(text_take_word(&rest), &numbers[i]);
  }
}

static size_t read_count(const char **attributes, const char *name, double otherwise) {
  read_numbers(attributes, name, &otherwise, 1);
  return otherwise >= 0 && otherwise < FLOWFILE_MAX_BYTES ? (size_t)otherwise : FLOWFILE_MAX_BYTES;
}

static flowfile_status begin_file(xml_file *file, const char **attributes) {
  static const char *const compressors[] = {"", "vtkZLibDataCompressor", "vtkLZ4DataCompressor",
                                            "vtkLZMADataCompressor"};
  const text_span type = attribute(attributes, "type");
  if (!text_among(type, "UnstructuredGrid StructuredGrid RectilinearGrid ImageData PolyData")) {
    return FLOWFILE_REFUSE(
        file->reading->error,
        "a VTK file of the type \"%.*s\" is not read: a .vtm, .pvtu or .pvd only "
        "names other files; send one of those, or apply Merge Blocks in ParaView "
        "and save as .vtu",
        TEXT_SHOWN(type));
  }
  vtk_array *model = &file->model;
  model->type.big_endian = text_is(attribute(attributes, "byte_order"), "BigEndian");
  model->header = (flowfile_number_type){
      'u', text_is(attribute(attributes, "header_type"), "UInt64") ? 8 : 4, model->type.big_endian};
  const text_span compressor = attribute(attributes, "compressor");
  for (int k = VTK_UNCOMPRESSED; k <= VTK_LZMA; k++) {
    if (text_is(compressor, compressors[k])) {
      model->compressor = k;
      return FLOWFILE_OK;
    }
  }
  return FLOWFILE_REFUSE(file->reading->error, "the VTK file's compressor, \"%.*s\", is not known",
                         TEXT_SHOWN(compressor));
}

static void begin_image(vtk_geometry *image, const char **attributes) {
  image->spacing[0] = image->spacing[1] = image->spacing[2] = 1;
  read_numbers(attributes, "Origin", image->origin, 3);
  read_numbers(attributes, "Spacing", image->spacing, 3);
  read_numbers(attributes, "Direction", image->direction, 9);
}

static flowfile_status begin_piece(xml_file *file, const char **attributes) {
  FLOWFILE_TRY(vtk_piece_begin(&file->piece, file->reading));
  vtk_geometry *g = &file->piece.geometry;
  *g = file->image;
  file->axes = 0;
  if (text_length(attribute(attributes, "Extent")) > 0) {
    double extent[6] = {0};
    double size[3];
    read_numbers(attributes, "Extent", extent, 6);
    for (int axis = 0; axis < 3; axis++) {
      g->first[axis] = extent[2 * axis];
      size[axis] = extent[2 * axis + 1] - extent[2 * axis] + 1;
    }
    return size[0] > 0 ? flowfile_mesh_set_size(&file->piece.mesh, size) : FLOWFILE_OK;
  }
  file->piece.mesh.points = read_count(attributes, "NumberOfPoints", 0);
  g->lists[0].cells = read_count(attributes, "NumberOfCells", 0);
  for (int k = 0; k < VTK_CELL_LISTS; k++) {
    g->lists[k].cells += read_count(attributes, list_names[k][1], 0);
  }
  return FLOWFILE_OK;
}

/* An array of strings or bits is left absent. */
static void begin_array(xml_file *file, const char **attributes) {
  const text_span name = attribute(attributes, "Name");
  flowfile_copy_text(file->name, sizeof file->name, name.begin, text_length(name));
  vtk_array *array = &file->array;
  *array = file->model;
  array->components = read_count(attributes, "NumberOfComponents", 1);
  const text_span type = attribute(attributes, "type");
  if (!text_among(type, "Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64 Float32 Float64")) {
    return;
  }
  array->type.kind = text_lower(*type.begin);
  array->type.width = (size_t)strtol(type.begin + strcspn(type.begin, "1368"), NULL, 10) / 8;
  const text_span format = attribute(attributes, "format");
  array->encoding = text_is(format, "binary") ? VTK_BASE64 : VTK_TEXT;
  array->bytes = (text_span){file->xml.end, file->xml.end};
  const size_t offset = read_count(attributes, "offset", 0);
  if (text_is(format, "appended") && offset < text_length(file->appended)) {
    array->encoding = file->appended_encoding;
    array->bytes = (text_span){file->appended.begin + offset, file->appended.end};
  }
}

static flowfile_status end_array(xml_file *file) {
  const text_span section = text_of(file->section);
  vtk_geometry *g = &file->piece.geometry;
  if (text_among(section, "PointData CellData") && file->array.encoding != VTK_ABSENT) {
    return vtk_piece_add(&file->piece, file->name, &file->array, text_is(section, "CellData"));
  }
  if (text_is(section, "Points")) {
    g->points = file->array;
  } else if (text_is(section, "Coordinates") && file->axes < 3) {
    g->axis[file->axes++] = file->array;
  }
  for (int k = 0; k < VTK_CELL_LISTS; k++) {
    if (text_among(section, list_names[k][0]) && strcmp(file->name, "connectivity") == 0) {
      g->lists[k].connectivity = file->array;
    } else if (text_among(section, list_names[k][0]) && strcmp(file->name, "offsets") == 0) {
      g->lists[k].offsets = file->array;
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status end_piece(xml_file *file) {
  file->names += file->piece.mesh.count;
  if (file->names > MAX_NAMES) {
    return FLOWFILE_FAIL(file->reading->error, FLOWFILE_TOO_LARGE,
                         "the file's pieces have more than the limit of %d arrays", MAX_NAMES);
  }
  return vtk_piece_read(&file->piece);
}

static void keep(xml_file *file, flowfile_status status) {
  if (status != FLOWFILE_OK) {
    file->status = status;
    XML_StopParser(file->parser, XML_FALSE);
  }
}

static void on_start(void *user, const char *element, const char **attributes) {
  xml_file *file = user;
  file->depth++;
  if (file->depth == FILE_DEPTH) {
    keep(file, begin_file(file, attributes));
  } else if (file->depth == DATASET_DEPTH && strcmp(element, "ImageData") == 0) {
    begin_image(&file->image, attributes);
  } else if (file->depth == PIECE_DEPTH) {
    file->in_piece = strcmp(element, "Piece") == 0;
    keep(file, file->in_piece ? begin_piece(file, attributes) : FLOWFILE_OK);
  } else if (file->depth == SECTION_DEPTH) {
    flowfile_copy_text(file->section, sizeof file->section, element, strlen(element));
  } else if (file->depth == ARRAY_DEPTH) {
    begin_array(file, attributes);
  }
}

static void on_end(void *user, const char *element) {
  (void)element;
  xml_file *file = user;
  const int depth = file->depth--;
  if (file->status == FLOWFILE_OK && file->in_piece && depth == ARRAY_DEPTH) {
    keep(file, end_array(file));
  } else if (file->status == FLOWFILE_OK && file->in_piece && depth == PIECE_DEPTH) {
    keep(file, end_piece(file));
  }
}

/* An array's values run from its first text that is not blank to the next tag. */
static void on_text(void *user, const char *text, int length) {
  xml_file *file = user;
  if (file->depth == ARRAY_DEPTH && file->array.bytes.begin == file->xml.end &&
      text_length(text_trim((text_span){text, text + length})) > 0) {
    text_span rest = {file->xml.begin + XML_GetCurrentByteIndex(file->parser), file->xml.end};
    file->array.bytes = text_take(&rest, '<');
  }
}

static void on_doctype(void *user, const char *name, const char *system, const char *public_id,
                       int has_subset) {
  (void)name, (void)system, (void)public_id, (void)has_subset;
  xml_file *file = user;
  keep(file,
       FLOWFILE_REFUSE(file->reading->error,
                       "the VTK file has a DOCTYPE, which may refer to other files; remove it"));
}

static const char *find(text_span text, const char *word) {
  return memmem(text.begin, text_length(text), word, strlen(word));
}

/* The data begins after an underscore. */
static void find_appended(xml_file *file) {
  const char *tag = find(file->xml, "<AppendedData");
  file->appended = (text_span){tag ? tag : file->xml.end, file->xml.end};
  file->xml.end = file->appended.begin;
  file->appended_encoding = find(text_take(&file->appended, '>'), "base64") ? VTK_BASE64 : VTK_RAW;
  text_take(&file->appended, '_');
}

static flowfile_status parse(xml_file *file, text_span bytes) {
  FLOWFILE_TRY(vtk_piece_begin(&file->piece, file->reading));
  file->image = file->piece.geometry;
  file->xml = bytes;
  find_appended(file);
  XML_SetUserData(file->parser, file);
  XML_SetElementHandler(file->parser, on_start, on_end);
  XML_SetCharacterDataHandler(file->parser, on_text);
  XML_SetStartDoctypeDeclHandler(file->parser, on_doctype);
  bool sound = true;
  for (text_span rest = file->xml; sound && rest.begin < rest.end;) {
    const size_t count = text_length(rest) < CHUNK_BYTES ? text_length(rest) : CHUNK_BYTES;
    sound = XML_Parse(file->parser, rest.begin, (int)count, XML_FALSE) == XML_STATUS_OK;
    rest.begin += count;
  }
  const char *ending = file->xml.end < bytes.end ? "</VTKFile>" : "";
  sound = sound && XML_Parse(file->parser, ending, (int)strlen(ending), XML_TRUE) == XML_STATUS_OK;
  FLOWFILE_TRY(file->status);
  if (!sound) {
    return FLOWFILE_REFUSE(file->reading->error,
                           "the VTK file is damaged or cut short: %s at line %lu",
                           XML_ErrorString(XML_GetErrorCode(file->parser)),
                           (unsigned long)XML_GetCurrentLineNumber(file->parser));
  }
  return file->reading->rows.count > 0
             ? FLOWFILE_OK
             : FLOWFILE_REFUSE(file->reading->error, "the VTK file has no points");
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "vtk-xml";
  xml_file *file = calloc(1, sizeof *file);
  XML_Parser parser = XML_ParserCreate(NULL);
  flowfile_status status = FLOWFILE_OK;
  if (file && parser) {
    file->reading = reading;
    file->parser = parser;
    status = parse(file, (text_span){text_trim(source->bytes).begin, source->bytes.end});
  } else {
    status = FLOWFILE_NO_MEMORY(reading->error);
  }
  XML_ParserFree(parser);
  free(file);
  return status;
}

static bool matches(text_span bytes) {
  bytes.end = text_length(bytes) > HEAD_BYTES ? bytes.begin + HEAD_BYTES : bytes.end;
  return text_starts(text_trim(bytes), "<") && find(bytes, "<VTKFile");
}

const flowfile_format flowfile_vtk_xml = {.binary = true, .matches = matches, .read = read_source};
