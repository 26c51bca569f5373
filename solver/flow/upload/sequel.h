/* A jet beyond one end of its data.
 *
 * It is held as profiles of the jet's shape, each field over a scale of its own, at stations in
 * tau = |log(1 + (x - from) / length)|. In tau the shapes settle and the logarithms of the scales
 * are nearly straight, so a few stations reach any distance. A seam then takes up what is left
 * between this and the data, in value and in slope. */
#ifndef OWNS_FLOW_UPLOAD_SEQUEL_H
#define OWNS_FLOW_UPLOAD_SEQUEL_H

#include "flow/upload/table.h"

enum { OWNS_SEQUEL_STATIONS = 64 };

/* The first scales are those of the fields. */
enum { OWNS_SCALE_CENTRE = OWNS_TABLE_FIELDS, OWNS_SCALE_WIDTH, OWNS_SCALES };

struct owns_sequel {
  double from, direction; /* the data's end, and +1 downstream of it or -1 */
  double length;          /* from there back to the layer's virtual origin */
  owns_table shapes;      /* its x is tau */
  double log[OWNS_SCALES][OWNS_SEQUEL_STATIONS], m[OWNS_SCALES][OWNS_SEQUEL_STATIONS];
  double far[OWNS_TABLE_FIELDS];
  owns_traverse step; /* of a plane jet: what the far field below adds to that */
  owns_traverse value_gap, slope_gap;
  double seam; /* the distance over which those fade, or 0 until they are known */
};

/* knots.c: `data` on at most twice the table's room of points, with only its eddy viscosity. */
owns_status owns_sequel_knots(owns_context *context, const owns_table *table, owns_end end,
                              const owns_traverse *data, owns_traverse *made);

/* seam.c: finds the gaps, and a seam no longer than `room`, given the jet's excess speed there. */
owns_status owns_sequel_sew(owns_context *context, const owns_table *table, owns_sequel *sequel,
                            double excess, double room);

/* beyond.c */
void owns_sequel_blend(const owns_table *table, const owns_sequel *sequel, double x,
                       owns_profile_sum *blend);

/* The sequel's blend, or with none the data's. */
static inline void owns_blend_at(const owns_table *table, const owns_sequel *sequel, double x,
                                 owns_profile_sum *blend) {
  if (sequel) {
    owns_sequel_blend(table, sequel, x, blend);
  } else {
    owns_table_blend(table, x, blend);
  }
}

void owns_sequel_edges(const owns_sequel *sequel, double x, double *low, double *high);

/* continuity.c: finds v at every point of the sequel's profiles. */
owns_status owns_sequel_conserve_mass(owns_context *context, const owns_table *table,
                                      owns_sequel *sequel);

#endif
