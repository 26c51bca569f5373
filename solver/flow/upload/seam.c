/* What lies between a sequel and the data where they meet. A corner there would scatter sound. */
#include "flow/upload/sequel.h"

static const double longest_seam = 8; /* widths: longer than the waves that the layer carries */
static const double most_bulge = 0.1; /* of the excess, at the gap's slope over the seam's length */

static void sample_raw(const owns_table *table, const owns_sequel *sequel, bool beyond,
                       owns_mean_point *mean) {
  owns_profile_sum blend;
  owns_blend_at(table, beyond ? sequel : NULL, sequel->from, &blend);
  blend.raw = true;
  owns_table_sample_widest(table, &blend, sequel->slope_gap.count, sequel->slope_gap.y, mean);
}

static owns_mean_value field_of(const owns_mean_point *point, int field) {
  const owns_mean_value all[OWNS_TABLE_FIELDS] = {
      [OWNS_TABLE_U] = point->u, [OWNS_TABLE_V] = point->v,     [OWNS_TABLE_W] = point->w,
      [OWNS_TABLE_T] = point->T, [OWNS_TABLE_RHO] = point->rho, [OWNS_TABLE_EDDY] = point->eddy};
  return all[field];
}

/* Noise gives close stations steep slopes. Those are followed only a little way. */
owns_status owns_sequel_sew(owns_context *context, const owns_table *table, owns_sequel *sequel,
                            double excess, double room) {
  owns_mean_point *data = NULL, *made = NULL;
  OWNS_NEW(context, data, sequel->slope_gap.count);
  OWNS_NEW(context, made, sequel->slope_gap.count);
  sequel->seam = fmin(longest_seam * sequel->slope_gap.layer.width, room);
  sample_raw(table, sequel, false, data);
  sample_raw(table, sequel, true, made);
  for (int i = 0; i < sequel->slope_gap.count; i++) {
    sequel->value_gap.f[OWNS_TABLE_V][i] = data[i].v.value - made[i].v.value;
  }
  owns_traverse_fit(table, &sequel->value_gap, OWNS_TABLE_V);
  sample_raw(table, sequel, true, made);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    const bool gas = field == OWNS_TABLE_T || field == OWNS_TABLE_RHO;
    for (int i = 0; table->has[field] && i < sequel->slope_gap.count; i++) {
      const owns_mean_value measured = field_of(&data[i], field);
      const double gap = measured.dx - field_of(&made[i], field).dx;
      const double allowed = most_bulge * (gas ? measured.value : excess);
      sequel->slope_gap.f[field][i] = gap;
      sequel->seam = fabs(gap) * sequel->seam > allowed ? allowed / fabs(gap) : sequel->seam;
    }
  }
  owns_traverse_fit_all(table, &sequel->slope_gap);
  return OWNS_OK;
}
