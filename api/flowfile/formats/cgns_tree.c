/* The nodes of a CGNS file, whatever its container. */
#include "flowfile/formats/cgns.h"
#include "flowfile/text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 9 * FLOWFILE_MAX_POINTS, WORD_LENGTH = 32, MOST_WORDS = 8 };

bool cgns_matters(const char *label) {
  return text_among(text_of(label),
                    "CGNSBase_t Zone_t ZoneType_t GridCoordinates_t FlowSolution_t DataArray_t "
                    "Elements_t IndexRange_t IndexArray_t GridLocation_t Rind_t DataClass_t "
                    "DimensionalUnits_t DataConversion_t");
}

flowfile_status cgns_add_node(cgns_tree *tree, const cgns_node *node, size_t previous) {
  if (tree->count == CGNS_MAX_NODES) {
    return FLOWFILE_FAIL(tree->reading->error, FLOWFILE_TOO_LARGE,
                         "the CGNS file has more than the limit of %d nodes", CGNS_MAX_NODES);
  }
  if (tree->count == tree->capacity) {
    const size_t capacity = 2 * tree->capacity + 64;
    cgns_node *grown = realloc(tree->nodes, capacity * sizeof *grown);
    if (!grown) {
      return FLOWFILE_NO_MEMORY(tree->reading->error);
    }
    tree->nodes = grown;
    tree->capacity = capacity;
  }
  tree->nodes[tree->count] = *node;
  *(previous ? &tree->nodes[previous].sibling : &tree->nodes[node->parent].child) = tree->count;
  tree->count++;
  return FLOWFILE_OK;
}

size_t cgns_next(const cgns_tree *tree, size_t parent, size_t after, const char *label) {
  size_t node = after ? tree->nodes[after].sibling : tree->nodes[parent].child;
  while (node && strcmp(tree->nodes[node].label, label) != 0) {
    node = tree->nodes[node].sibling;
  }
  return node;
}

size_t cgns_named(const cgns_tree *tree, size_t parent, const char *name) {
  size_t node = tree->nodes[parent].child;
  while (node && strcmp(tree->nodes[node].name, name) != 0) {
    node = tree->nodes[node].sibling;
  }
  return node;
}

flowfile_status cgns_fetch(const cgns_tree *tree, size_t node, double **values) {
  const size_t count = tree->nodes[node].count;
  if (count > MOST_VALUES) {
    return flowfile_add_rows(tree->reading, SIZE_MAX);
  }
  *values = calloc(count + 1, sizeof **values);
  if (!*values) {
    return FLOWFILE_NO_MEMORY(tree->reading->error);
  }
  return count > 0 && tree->load(tree, node, *values)
             ? FLOWFILE_OK
             : FLOWFILE_REFUSE(tree->reading->error,
                               "the CGNS file is damaged or cut short: \"%s\" cannot be read",
                               tree->nodes[node].name);
}

size_t cgns_numbers(const cgns_tree *tree, size_t node, double *values, size_t most) {
  const size_t count = tree->nodes[node].count;
  return count > 0 && count <= most && tree->load(tree, node, values) ? count : 0;
}

void cgns_word(const cgns_tree *tree, size_t node, size_t index, char word[CGNS_NAME_SIZE]) {
  double letters[MOST_WORDS * WORD_LENGTH];
  const size_t count = cgns_numbers(tree, node, letters, sizeof letters / sizeof *letters);
  size_t used = 0;
  for (size_t i = index * WORD_LENGTH;
       i < count && used < WORD_LENGTH && letters[i] > ' ' && letters[i] <= '~'; i++) {
    word[used++] = (char)letters[i];
  }
  word[used] = '\0';
}
