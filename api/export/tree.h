/* What a download holds, apart from its format: a tree of texts and arrays. A large array is never
 * in memory; a writer asks for it row by row. */
#ifndef OWNS_EXPORT_TREE_H
#define OWNS_EXPORT_TREE_H

#include "support/status.h"

#include <stdbool.h>

enum { TREE_NAME_SIZE = 32 };

typedef enum { TREE_GROUP, TREE_TEXT, TREE_ARRAY } tree_kind;

typedef struct tree_node tree_node;

/* Writes one row: values[columns], or values[columns][re, im]. */
typedef api_status tree_row_fn(const tree_node *array, size_t row, double *values,
                               api_error *error);

typedef struct {
  int rank;             /* 0, 1 or 2 */
  size_t rows, columns; /* 1 for a dimension that it lacks */
  bool is_complex;
  const char *axes; /* static names of a matrix's dimensions, such as "x,y"; or NULL */
} tree_shape;

struct tree_node {
  char name[TREE_NAME_SIZE];
  tree_kind kind;
  tree_node *root, *next, *children;
  bool no_memory; /* of a root: some node is missing */

  char *text;     /* owned */
  double *values; /* owned: those of a small array */
  tree_shape shape;
  tree_row_fn *row;
  void *source; /* for `row`, with the next two */
  size_t field, variable;
};

/* Each adds a child, and takes a NULL parent. A failure shows in the root's `no_memory`. A root is
 * a zeroed tree_node. */
tree_node *tree_group(tree_node *parent, const char *name);
void tree_text(tree_node *parent, const char *name, const char *text);
void tree_json_text(tree_node *parent, const char *name, const json_t *document);
tree_node *tree_rows(tree_node *parent, const char *name, tree_shape shape, tree_row_fn *row,
                     void *source);

/* Returns the array's values, for the caller to fill, or NULL. */
double *tree_array(tree_node *parent, const char *name, tree_shape shape);

/* Adds a document's numbers as arrays. A list of objects becomes a group with an array for each
 * key, "re" and "im" become one complex array, and what is null or empty is left out. */
void tree_document(tree_node *parent, const json_t *document);

/* The child of this name, or NULL. Takes a NULL parent. */
const tree_node *tree_find(const tree_node *parent, const char *name);

/* Frees everything below the node. */
void tree_clear(tree_node *node);

/* ---- The formats ---- */

typedef api_status tree_writer_fn(const tree_node *root, const char *path, api_error *error);

/* These two write any tree. */
tree_writer_fn write_hdf5, write_mat;

/* These write the vectors x and y and the arrays over them, with the job and the version where the
 * format has a place for them. */
tree_writer_fn write_vtk, write_tecplot, write_grid_csv;

#endif
