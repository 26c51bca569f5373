/* A tree as a MAT-file of version 5, which MATLAB, Octave and SciPy all read. A group is a struct.
 * MATLAB stores columns first, so an array's rows become its columns.
 *
 * matio writes this version only from whole variables in memory. The format is in MathWorks'
 * "MAT-File Format": tagged elements, each padded to 8 bytes. */
#include "export/output.h"
#include "export/tree.h"
#include "owns.h"

#include <stdlib.h>
#include <string.h>

enum { MI_INT8 = 1, MI_UINT16 = 4, MI_INT32 = 5, MI_UINT32 = 6, MI_DOUBLE = 9, MI_MATRIX = 14 };
enum { MX_STRUCT = 2, MX_CHAR = 4, MX_DOUBLE = 6, MX_COMPLEX = 0x800 };

static void write_tag(output *out, uint32_t type, uint64_t bytes) {
  if (bytes > INT32_MAX && out->status == API_OK) {
    out->status = api_fail(out->error, API_BAD_INPUT,
                           "a MAT-file holds at most 2 GiB in a variable; use the format hdf5");
  }
  const uint32_t tag[2] = {type, (uint32_t)bytes};
  output_write(out, tag, sizeof tag);
}

static void pad(output *out, size_t bytes) {
  static const char zeros[8];
  output_write(out, zeros, -bytes % 8);
}

static void write_element(output *out, uint32_t type, const void *data, size_t bytes) {
  write_tag(out, type, bytes);
  output_write(out, data, bytes);
  pad(out, bytes);
}

static void write_heading(output *out, uint32_t class, size_t rows, size_t columns,
                          const char *name) {
  const uint32_t flags[2] = {class, 0}, sizes[2] = {(uint32_t)rows, (uint32_t)columns};
  write_element(out, MI_UINT32, flags, sizeof flags);
  write_element(out, MI_INT32, sizes, sizeof sizes);
  write_element(out, MI_INT8, name, strlen(name));
}

static void write_text(output *out, const char *text, const char *name) {
  const size_t length = strlen(text);
  write_heading(out, MX_CHAR, 1, length, name);
  write_tag(out, MI_UINT16, 2 * length);
  for (size_t k = 0; k < length; k++) {
    const uint16_t character = (unsigned char)text[k] < 0x80 ? (uint16_t)text[k] : '?';
    output_write(out, &character, sizeof character);
  }
  pad(out, 2 * length);
}

/* All the real parts come before all the imaginary ones. */
static void write_array(output *out, const tree_node *array, const char *name) {
  const tree_shape *shape = &array->shape;
  const size_t parts = shape->is_complex ? 2 : 1, row_bytes = shape->columns * sizeof(double);
  write_heading(out, MX_DOUBLE | (shape->is_complex ? MX_COMPLEX : 0), shape->columns, shape->rows,
                name);
  double *values = output_allocate(out, parts, row_bytes);
  for (size_t part = 0; part < parts; part++) {
    write_tag(out, MI_DOUBLE, shape->rows * row_bytes);
    for (size_t row = 0; row < shape->rows && output_row(out, array, row, values); row++) {
      for (size_t k = 0; k < shape->columns; k++) {
        values[k] = values[parts * k + part];
      }
      output_write(out, values, row_bytes);
    }
  }
  free(values);
}

static void write_node(output *out, const tree_node *node, const char *name);

static void write_struct(output *out, const tree_node *group, const char *name) {
  write_heading(out, MX_STRUCT, 1, 1, name);
  const uint32_t name_size[2] = {sizeof(uint32_t) << 16 | MI_INT32, TREE_NAME_SIZE};
  output_write(out, name_size, sizeof name_size);
  size_t count = 0;
  for (const tree_node *node = group->children; node != NULL; node = node->next) {
    count++;
  }
  write_tag(out, MI_INT8, count * TREE_NAME_SIZE);
  for (const tree_node *node = group->children; node != NULL; node = node->next) {
    output_write(out, node->name, TREE_NAME_SIZE);
  }
  for (const tree_node *node = group->children; node != NULL; node = node->next) {
    write_node(out, node, "");
  }
}

static void write_node(output *out, const tree_node *node, const char *name) {
  const uint64_t start = output_tell(out);
  write_tag(out, MI_MATRIX, 0);
  if (node->kind == TREE_GROUP) {
    write_struct(out, node, name);
  } else if (node->kind == TREE_TEXT) {
    write_text(out, node->text, name);
  } else {
    write_array(out, node, name);
  }
  const uint64_t end = output_tell(out);
  output_seek(out, start);
  write_tag(out, MI_MATRIX, end - start - 8);
  output_seek(out, end);
}

api_status write_mat(const tree_node *root, const char *path, api_error *error) {
  static const char subsystem_version_order[12] = {[9] = 1, 'I', 'M'};
  output out = output_open(path, "we", error);
  output_print(&out, "MATLAB 5.0 MAT-file, written by owns %-79.79s", owns_version());
  output_write(&out, subsystem_version_order, sizeof subsystem_version_order);
  for (const tree_node *node = root->children; node != NULL; node = node->next) {
    write_node(&out, node, node->name);
  }
  return output_close(&out);
}
