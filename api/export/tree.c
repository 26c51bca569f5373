#include "export/tree.h"

#include "support/document.h"
#include "support/names.h"
#include "support/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(tree_node *node, void *allocated) {
  (node->root != NULL ? node->root : node)->no_memory |= allocated == NULL;
  return allocated;
}

static tree_node *add(tree_node *parent, const char *name, tree_kind kind) {
  tree_node *node = parent != NULL ? checked(parent, calloc(1, sizeof *node)) : NULL;
  if (node == NULL) {
    return NULL;
  }
  snprintf(node->name, sizeof node->name, "%s", name);
  node->kind = kind;
  node->root = parent->root != NULL ? parent->root : parent;
  tree_node **end = &parent->children;
  while (*end != NULL) {
    end = &(*end)->next;
  }
  return *end = node;
}

tree_node *tree_group(tree_node *parent, const char *name) { return add(parent, name, TREE_GROUP); }

void tree_text(tree_node *parent, const char *name, const char *text) {
  tree_node *node = add(parent, name, TREE_TEXT);
  if (node != NULL) {
    node->text = checked(node, strdup(text));
  }
}

void tree_json_text(tree_node *parent, const char *name, const json_t *document) {
  tree_node *node = add(parent, name, TREE_TEXT);
  if (node != NULL) {
    node->text = checked(node, document_dump_ascii(document));
  }
}

tree_node *tree_rows(tree_node *parent, const char *name, tree_shape shape, tree_row_fn *row,
                     void *source) {
  tree_node *node = add(parent, name, TREE_ARRAY);
  if (node != NULL) {
    node->shape = shape;
    node->row = row;
    node->source = source;
  }
  return node;
}

static api_status held_row(const tree_node *array, size_t row, double *values, api_error *error) {
  (void)error;
  const size_t width = array->shape.columns * (array->shape.is_complex ? 2 : 1);
  memcpy(values, array->values + row * width, width * sizeof *values);
  return API_OK;
}

double *tree_array(tree_node *parent, const char *name, tree_shape shape) {
  tree_node *node = tree_rows(parent, name, shape, held_row, NULL);
  if (node == NULL) {
    return NULL;
  }
  const size_t count = shape.rows * shape.columns * (shape.is_complex ? 2 : 1);
  return node->values = checked(node, calloc(count, sizeof *node->values));
}

const tree_node *tree_find(const tree_node *parent, const char *name) {
  const tree_node *child = parent != NULL ? parent->children : NULL;
  while (child != NULL && strcmp(child->name, name) != 0) {
    child = child->next;
  }
  return child;
}

void tree_clear(tree_node *node) {
  while (node->children != NULL) {
    tree_node *child = node->children;
    node->children = child->next;
    tree_clear(child);
    free(child->text);
    free(child->values);
    free(child);
  }
}

/* ---- Documents ---- */

/* The keys whose values are [re, im] pairs. */
static const char *const pair_keys[] = {"alpha", "inlet_alpha", "plus", "minus", "poles", NULL};

static double number_of(const json_t *value) {
  return json_is_boolean(value) ? json_is_true(value) : number_in(value);
}

/* The shape of nested lists, whose innermost are pairs if `paired`. Short rows are padded. */
static tree_shape shape_of(const json_t *value, bool paired) {
  size_t sizes[3] = {json_array_size(value), 0, 0};
  for (size_t k = 0; k < sizes[0]; k++) {
    const json_t *row = json_array_get(value, k);
    sizes[1] = json_array_size(row) > sizes[1] ? json_array_size(row) : sizes[1];
    sizes[2] |= json_is_array(json_array_get(row, 0));
  }
  const int rank = (sizes[0] > 0) + (sizes[1] > 0) + (sizes[2] > 0) - paired;
  return (tree_shape){.rank = rank < 0   ? 0
                              : rank > 2 ? 2
                                         : rank,
                      .rows = rank >= 2 ? sizes[0] : 1,
                      .columns = rank >= 2   ? sizes[1]
                                 : rank == 1 ? sizes[0]
                                             : 1,
                      .is_complex = paired};
}

static const json_t *element(const json_t *value, tree_shape shape, size_t k) {
  value = shape.rank == 2 ? json_array_get(value, k / shape.columns) : value;
  return shape.rank > 0 ? json_array_get(value, k % shape.columns) : value;
}

/* `imaginary` is NULL, or has the shape of `value`. */
static void add_numbers(tree_node *parent, const char *name, const json_t *value,
                        const json_t *imaginary) {
  const bool paired = names_find(pair_keys, name) >= 0 && imaginary == NULL;
  tree_shape shape = shape_of(value, paired);
  shape.is_complex |= imaginary != NULL;
  double *values = tree_array(parent, name, shape);
  for (size_t k = 0; values != NULL && k < shape.rows * shape.columns; k++) {
    const json_t *number = element(value, shape, k);
    if (shape.is_complex) {
      values[2 * k] = number_of(paired ? json_array_get(number, 0) : number);
      values[2 * k + 1] =
          number_of(paired ? json_array_get(number, 1) : element(imaginary, shape, k));
    } else {
      values[k] = number_of(number);
    }
  }
}

/* From a list of objects to an object of lists. */
static json_t *transpose(const json_t *list) {
  json_t *columns = json_object(), *unused;
  const char *key;
  json_object_foreach(json_array_get(list, 0), key, unused) {
    json_t *column = json_array();
    for (size_t k = 0; k < json_array_size(list); k++) {
      json_t *value = json_object_get(json_array_get(list, k), key);
      column = list_append(column, value != NULL ? json_incref(value) : json_null());
    }
    columns = object_merge(columns, json_pack("{so}", key, column));
  }
  return columns;
}

/* A list of texts is one text, with a line for each. */
static void add_lines(tree_node *parent, const char *name, const json_t *list) {
  tree_node *node = add(parent, name, TREE_TEXT);
  size_t size = 1;
  for (size_t k = 0; k < json_array_size(list); k++) {
    size += json_string_length(json_array_get(list, k)) + 1;
  }
  if (node == NULL || (node->text = checked(node, calloc(size, 1))) == NULL) {
    return;
  }
  for (size_t k = 0, used = 0; k < json_array_size(list); k++) {
    const char *line = json_string_value(json_array_get(list, k));
    used += (size_t)snprintf(node->text + used, size - used, "%s%s", k > 0 ? "\n" : "",
                             line != NULL ? line : "");
  }
}

static void add_value(tree_node *parent, const char *name, const json_t *value) {
  const json_t *first = json_array_get(value, 0);
  if (json_is_null(value) || (json_is_array(value) && first == NULL)) {
    return;
  }
  if (json_is_string(value)) {
    tree_text(parent, name, json_string_value(value));
  } else if (json_is_string(first)) {
    add_lines(parent, name, value);
  } else if (json_is_object(first)) {
    json_t *columns = checked(parent, transpose(value));
    tree_document(tree_group(parent, name), columns);
    json_decref(columns);
  } else if (json_object_size(value) == 2 && json_object_get(value, "re") != NULL) {
    add_numbers(parent, name, json_object_get(value, "re"), json_object_get(value, "im"));
  } else if (json_is_object(value)) {
    tree_document(tree_group(parent, name), value);
  } else {
    add_numbers(parent, name, value, NULL);
  }
}

void tree_document(tree_node *parent, const json_t *document) {
  const char *key;
  json_t *value;
  json_object_foreach(parent != NULL ? (json_t *)document : NULL, key, value) {
    if (strcmp(key, "re") == 0) {
      add_numbers(parent, "value", value, json_object_get(document, "im"));
    } else if (strcmp(key, "im") != 0) {
      add_value(parent, key, value);
    }
  }
}
