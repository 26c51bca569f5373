#include "geometry/section.h"

owns_status owns_section_create(owns_context *context, owns_frame frame, int points,
                                const double *y, owns_section *section) {
  section->frame = frame;
  OWNS_TRY(owns_grid_create(context, frame.below == OWNS_BOUNDARY_AXIS, points, y, &section->grid));
  OWNS_NEW(context, section->metric, points);
  for (int i = 0; i < points; i++) {
    const double dy = section->grid.weight[i];
    section->metric[i] =
        frame.round ? (owns_metric){1 / y[i], 1 / y[i], dy * y[i]} : (owns_metric){0, 1, dy};
  }
  return OWNS_OK;
}
