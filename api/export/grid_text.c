/* A grid as text, one line to a point and y fastest: CSV, and Tecplot's ASCII. */
#include "export/grid.h"
#include "export/output.h"
#include "support/number.h"

#include <stdlib.h>

enum { DIGITS = 10 };

static void write_points(output *out, const export_grid *grid, char separator) {
  const size_t width = 2 * grid->ny;
  double *rows = output_allocate(out, grid->count * width, sizeof *rows);
  for (size_t i = 0; i < grid->nx && out->status == API_OK; i++) {
    for (size_t k = 0; k < grid->count; k++) {
      output_row(out, grid->columns[k].array, i, rows + k * width);
    }
    for (size_t j = 0; j < grid->ny; j++) {
      output_number(out, grid->x[i]);
      output_write(out, &separator, 1);
      output_number(out, grid->y[j]);
      for (size_t k = 0; k < grid->count; k++) {
        const grid_column *column = &grid->columns[k];
        output_write(out, &separator, 1);
        output_number(out,
                      number_round(rows[k * width + column->parts * j + column->part], DIGITS));
      }
      output_write(out, "\n", 1);
    }
  }
  free(rows);
}

api_status write_grid_csv(const tree_node *root, const char *path, api_error *error) {
  export_grid grid;
  grid_from_tree(root, &grid);
  output out = output_open(path, "we", error);
  output_print(&out, "x,y");
  for (size_t k = 0; k < grid.count; k++) {
    output_print(&out, ",%s", grid.columns[k].name);
  }
  output_print(&out, "\n");
  write_points(&out, &grid, ',');
  return output_close(&out);
}

api_status write_tecplot(const tree_node *root, const char *path, api_error *error) {
  export_grid grid;
  grid_from_tree(root, &grid);
  output out = output_open(path, "we", error);
  output_print(&out, "TITLE = \"owns %s\"\n# job: %s\n", owns_version(), grid.job);
  if (grid.notes != NULL) {
    output_print(&out, "# notes: %s\n", grid.notes);
  }
  output_print(&out, "VARIABLES = \"x\" \"y\"");
  for (size_t k = 0; k < grid.count; k++) {
    output_print(&out, " \"%s\"", grid.columns[k].name);
  }
  output_print(&out, "\nZONE T=\"owns\", I=%zu, J=%zu, DATAPACKING=POINT\n", grid.ny, grid.nx);
  write_points(&out, &grid, ' ');
  return output_close(&out);
}
