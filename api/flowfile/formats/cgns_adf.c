/* CGNS in its older container, ADF, through the CGNS library's low-level calls. */
#include "flowfile/formats/cgns.h"
#include "flowfile/formats/formats.h"

#include <stdlib.h>
#include <string.h>

#ifdef OWNS_ADF

#include "flowfile/formats/numbers.h"

#include <cgns_io.h>
#include <cgnslib.h>
#include <math.h>

/* The library gives values in this machine's order. Of width 0 if they are not plain numbers. */
static flowfile_number_type type_named(const char *name) {
  flowfile_number_type type = {name[0] == 'R' ? 'f' : 'i', 0,
                               __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
  if (text_among(text_of(name), "C1 I4 I8 R4 R8")) {
    type.width = (size_t)(name[1] - '0');
  }
  return type;
}

static bool read_all(int file, double handle, const char *type, void *values) {
#if CGNS_VERSION < 4100 /* until then, the other call was for HDF5 alone */
  (void)type;
  return cgio_read_all_data(file, handle, values) == CGIO_ERR_NONE;
#else
  return cgio_read_all_data_type(file, handle, type, values) == CGIO_ERR_NONE;
#endif
}

/* Reads into the values' own memory, and widens them from the last. */
static bool load(const cgns_tree *tree, size_t node, double *values) {
  const int file = *(int *)tree->file;
  const double handle = tree->nodes[node].handle;
  char name[CGNS_NAME_SIZE] = "";
  cgio_get_data_type(file, handle, name);
  const flowfile_number_type type = type_named(name);
  if (type.width == 0 || !read_all(file, handle, name, values)) {
    return false;
  }
  for (size_t i = tree->nodes[node].count; i-- > 0;) {
    values[i] = flowfile_decode((const char *)values + i * type.width, type);
  }
  return true;
}

static size_t count_values(int file, double handle) {
  int rank = 0;
  cgsize_t size[CGIO_MAX_DIMENSIONS];
  double count = cgio_get_dimensions(file, handle, &rank, size) == CGIO_ERR_NONE && rank > 0;
  for (int i = 0; count > 0 && i < rank && i < CGIO_MAX_DIMENSIONS; i++) {
    count *= (double)size[i];
  }
  return (size_t)fmin(fmax(count, 0), FLOWFILE_MAX_BYTES);
}

static flowfile_status damaged(const cgns_tree *tree) {
  return FLOWFILE_REFUSE(tree->reading->error, "the CGNS file is damaged or cut short");
}

static flowfile_status describe(const cgns_tree *tree, int index, cgns_node *node) {
  const int file = *(int *)tree->file;
  int found = 0;
  int file_length = 0;
  int link_length = 0;
  if (cgio_children_ids(file, tree->nodes[node->parent].handle, index, 1, &found, &node->handle) ||
      found != 1 || cgio_get_name(file, node->handle, node->name) ||
      cgio_is_link(file, node->handle, &link_length) ||
      (link_length > 0 && cgio_link_size(file, node->handle, &file_length, &link_length))) {
    return damaged(tree);
  }
  if (file_length > 0) {
    return FLOWFILE_REFUSE(tree->reading->error,
                           "\"%s\" refers to another file; an upload must hold all of its data",
                           node->name);
  }
  node->count = count_values(file, node->handle);
  return cgio_get_label(file, node->handle, node->label) ? damaged(tree) : FLOWFILE_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded */
static flowfile_status list_children(cgns_tree *tree, size_t parent, int depth) {
  int count = 0;
  if (cgio_number_children(*(int *)tree->file, tree->nodes[parent].handle, &count)) {
    return damaged(tree);
  }
  size_t previous = 0;
  for (int index = 1; index <= count && depth < CGNS_MAX_DEPTH; index++) {
    cgns_node node = {.parent = parent};
    FLOWFILE_TRY(describe(tree, index, &node));
    if (cgns_matters(node.label)) {
      FLOWFILE_TRY(cgns_add_node(tree, &node, previous));
      previous = tree->count - 1;
      FLOWFILE_TRY(list_children(tree, previous, depth + 1));
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_tree(cgns_tree *tree) {
  cgns_node root = {0};
  if (cgio_get_root_id(*(int *)tree->file, &root.handle)) {
    return damaged(tree);
  }
  FLOWFILE_TRY(cgns_add_node(tree, &root, 0));
  FLOWFILE_TRY(list_children(tree, 0, 0));
  return cgns_read(tree);
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  int file = 0;
  cgns_tree tree = {reading, &file, .load = load};
  if (cgio_open_file(source->path, CGIO_MODE_READ, CGIO_FILE_ADF, &file)) {
    return damaged(&tree);
  }
  flowfile_forbid_opening();
  const flowfile_status status = read_tree(&tree);
  free(tree.nodes);
  cgio_close_file(file);
  return status;
}

#else

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  (void)source;
  return FLOWFILE_REFUSE(reading->error,
                         "the file is CGNS in ADF, and this program was built without "
                         "the CGNS library; convert it with cgnsconvert -h");
}

#endif

static bool matches(text_span bytes) {
  static const char signature[] = "ADF Database Version";
  return text_length(bytes) > 4 && text_starts((text_span){bytes.begin + 4, bytes.end}, signature);
}

const flowfile_format flowfile_cgns_adf = {
    .binary = true, .opens_file = true, .matches = matches, .read = read_source};
