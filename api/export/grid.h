/* A tree's arrays over x and y, as the real columns that VTK and tables want. */
#ifndef OWNS_EXPORT_GRID_H
#define OWNS_EXPORT_GRID_H

#include "export/tree.h"
#include "owns.h"

enum { GRID_MAX_COLUMNS = OWNS_P + 2 * OWNS_VARIABLES * 2 * OWNS_MAX_GAINS };

/* An array's real or imaginary part, such as "mean_u", "p_re" or "response_0_u_im". */
typedef struct {
  char name[2 * TREE_NAME_SIZE + 4];
  const tree_node *array;
  size_t part, parts; /* the value at y[j] is row[parts * j + part] */
} grid_column;

typedef struct {
  size_t nx, ny, count;
  const double *x, *y;
  const char *job, *notes; /* JSON; the notes may be NULL */
  grid_column columns[GRID_MAX_COLUMNS];
} export_grid;

/* It borrows from the tree, which has x, y and job. */
void grid_from_tree(const tree_node *root, export_grid *grid);

#endif
