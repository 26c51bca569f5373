#include "export/grid.h"

#include <stdio.h>
#include <string.h>

static void add_columns(export_grid *grid, const char *prefix, const tree_node *array) {
  const size_t parts = array->shape.is_complex ? 2 : 1;
  for (size_t part = 0; part < parts && grid->count < GRID_MAX_COLUMNS; part++) {
    grid_column *column = &grid->columns[grid->count++];
    *column = (grid_column){.array = array, .part = part, .parts = parts};
    const char *suffix = part == 0 ? "_re" : "_im";
    snprintf(column->name, sizeof column->name, "%s%s%s%s", prefix, prefix[0] != '\0' ? "_" : "",
             array->name, parts == 2 ? suffix : "");
  }
}

void grid_from_tree(const tree_node *root, export_grid *grid) {
  const tree_node *x = tree_find(root, "x"), *y = tree_find(root, "y");
  const tree_node *notes = tree_find(root, "notes");
  *grid = (export_grid){.nx = x->shape.columns,
                        .ny = y->shape.columns,
                        .x = x->values,
                        .y = y->values,
                        .job = tree_find(root, "job")->text,
                        .notes = notes != NULL ? notes->text : NULL};
  /* A mean flow by itself has plain names, as any other code's file would. */
  const char *plain = tree_find(root, "result") == NULL ? "mean" : "fields";
  for (const tree_node *group = root->children; group != NULL; group = group->next) {
    for (const tree_node *array = group->children; array != NULL; array = array->next) {
      if (array->shape.axes != NULL) {
        add_columns(grid, strcmp(group->name, plain) == 0 ? "" : group->name, array);
      }
    }
  }
}
