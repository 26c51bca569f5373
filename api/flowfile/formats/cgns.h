/* A CGNS file is a tree of nodes, kept in HDF5 or in ADF. Each container's reader lists the tree,
 * and cgns.c finds the flow in it. */
#ifndef OWNS_FLOWFILE_CGNS_H
#define OWNS_FLOWFILE_CGNS_H

#include "flowfile/formats/mesh.h"

/* The root, a base, a zone, a solution, an array and its units. */
enum { CGNS_MAX_DEPTH = 5, CGNS_MAX_NODES = 200000, CGNS_NAME_SIZE = 33 };

/* Node 0 is the root, and so no node's child or sibling. */
typedef struct {
  char name[CGNS_NAME_SIZE], label[CGNS_NAME_SIZE];
  size_t count; /* of its values */
  size_t parent, child, sibling;
  double handle; /* the container's own */
} cgns_node;

typedef struct cgns_tree cgns_tree;

struct cgns_tree {
  flowfile_reading *reading;
  void *file;
  /* Writes all of a node's values, even if they are characters. False if it is damaged. */
  bool (*load)(const cgns_tree *tree, size_t node, double *values);
  size_t count, capacity;
  cgns_node *nodes; /* the caller frees them */
};

/* ---- cgns_tree.c ---- */

/* Whether a node with this label can matter to a flow. The others need not be listed. */
bool cgns_matters(const char *label);

/* Appends the node, which has its parent set, after the sibling `previous`; 0 if it is the first.
 */
flowfile_status cgns_add_node(cgns_tree *tree, const cgns_node *node, size_t previous);

/* The first child with this label, or name, after the child `after`; 0 for none. */
size_t cgns_next(const cgns_tree *tree, size_t parent, size_t after, const char *label);
size_t cgns_named(const cgns_tree *tree, size_t parent, const char *name);

/* Allocates and loads a node's values. The caller frees them, whatever the status. */
flowfile_status cgns_fetch(const cgns_tree *tree, size_t node, double **values);

/* Loads a node of at most `most` values, and returns how many; 0 for any other node, or none. */
size_t cgns_numbers(const cgns_tree *tree, size_t node, double *values, size_t most);

/* The word at `index` in a node that holds words of 32 characters; otherwise empty. */
void cgns_word(const cgns_tree *tree, size_t node, size_t index, char word[CGNS_NAME_SIZE]);

/* ---- cgns_cells.c ---- */

/* Links the cells of an unstructured zone: its elements of the base's dimension. */
flowfile_status cgns_connect(const cgns_tree *tree, size_t zone, flowfile_mesh *mesh);

/* ---- cgns.c ---- */

flowfile_status cgns_read(const cgns_tree *tree);

#endif
