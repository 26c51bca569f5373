/* A tabulated flow, made ready to evaluate.
 *
 * Each profile is a cubic spline in y. Between stations the profiles are blended along lines that
 * follow the shear layer, so that a layer which moves and spreads stays one layer. */
#ifndef OWNS_FLOW_UPLOAD_TABLE_H
#define OWNS_FLOW_UPLOAD_TABLE_H

#include "flow/flow.h"
#include "flow/upload/spline.h"

typedef enum {
  OWNS_TABLE_U,
  OWNS_TABLE_V,
  OWNS_TABLE_W,
  OWNS_TABLE_STRESS, /* u'v', only until it has given an eddy viscosity */
  OWNS_TABLE_T,
  OWNS_TABLE_RHO,
  OWNS_TABLE_EDDY,
  OWNS_TABLE_FIELDS
} owns_table_field;

typedef enum { OWNS_BELOW, OWNS_ABOVE, OWNS_SIDES } owns_side;

typedef enum { OWNS_UPSTREAM, OWNS_DOWNSTREAM, OWNS_ENDS } owns_end;

typedef struct owns_sequel owns_sequel;

enum {
  OWNS_TRAVERSE_MIN_POINTS = 4,   /* a spline's free end takes a cubic */
  OWNS_TABLE_MAX_COUNT = 1 << 24, /* of stations, or of a profile's points: an int holds sums */
  OWNS_TAIL_POINTS = 40           /* added on each open side, to reach 30,000 spacings out */
};
#define OWNS_TABLE_ROUNDING 1e-9 /* a speed below it is zero */

/* One station of the user's data, borrowed. */
typedef struct {
  double x;
  int count;
  const double *y;
  const double *f[OWNS_TABLE_FIELDS];
} owns_slice;

/* The shear lies at |y - origin| = centre, give or take width. */
typedef struct {
  double origin, centre, width;
} owns_layer;

/* One station's profile of every field. */
typedef struct {
  double x;
  int count;                    /* with the points added for a wall, an axis and the far field */
  int first, last;              /* the points that came from the data */
  double *y;                    /* [count] */
  double *f[OWNS_TABLE_FIELDS]; /* [count], or NULL for a field that the table lacks */
  double *m[OWNS_TABLE_FIELDS]; /* their second derivatives */
  owns_layer layer;
  double range;                     /* of u; 0 if the profile is uniform */
  double low, high;                 /* the layer's edges */
  bool cut[OWNS_SIDES];             /* the data stops while u is still changing */
  double excess[OWNS_TABLE_FIELDS]; /* the value at the origin less the far field's */
} owns_traverse;

typedef struct {
  owns_geometry geometry;
  double wall;
  int stations;
  double *x;               /* [stations] */
  owns_traverse *profiles; /* [stations] */
  bool has[OWNS_TABLE_FIELDS];
  bool jet_like[OWNS_TABLE_FIELDS]; /* the field is its excess times a shape */
  struct {
    int count; /* 0 without one */
    double *x, *u, *m;
  } centreline;
  double crocco[3]; /* with no T or rho in the table, T is this polynomial in u */
  double eddy_scale;
  const double *stress;                 /* beside the user's data, or NULL */
  const owns_sequel *sequel[OWNS_ENDS]; /* a jet beyond its data, or NULL */
  size_t room;                          /* no profile, and no centreline, has more points */
  double *work;                         /* scratch, used only while the table is built */
} owns_table;

static inline bool owns_table_is_odd(owns_table_field field) {
  return field == OWNS_TABLE_V || field == OWNS_TABLE_W || field == OWNS_TABLE_STRESS;
}

static inline double owns_traverse_far(const owns_traverse *profile, owns_table_field field) {
  return profile->f[field][profile->count - 1];
}

/* select.c: checks the data, and gives the stations that are needed and their number. */
owns_status owns_table_select(owns_context *context, const owns_flow_data *data, owns_table *table,
                              owns_slice **slices);

/* traverse.c: fills the table's profiles with the data: folded or set on the wall. */
owns_status owns_table_gather(owns_context *context, const owns_flow_data *data, owns_table *table);

/* traverse.c: fits one field's spline, with the symmetry of the geometry. */
void owns_traverse_fit(const owns_table *table, owns_traverse *profile, owns_table_field field);
void owns_traverse_fit_all(const owns_table *table, owns_traverse *profile);

/* denoise.c: averages close stations, and smooths away this rms noise in u. */
void owns_table_denoise(owns_table *table, double noise);

/* layer.c: sets the layer and range, from points first .. last. */
void owns_traverse_measure(const owns_table *table, owns_traverse *profile, int first, int last);

/* layer.c: whether the flow is one layer between two streams, and no jet or wake. */
bool owns_table_has_two_streams(const owns_table *table);

/* layer.c: sets low and high. */
void owns_traverse_find_edges(const owns_table *table, owns_traverse *profile);

/* layer.c: the y that has the same place in the layer `to` as this y has in `from`. */
double owns_layer_carry(const owns_layer *from, const owns_layer *to, double y);

/* tail.c: continues every profile into the far field. */
void owns_table_extend(owns_table *table);

/* viscosity.c: k / omega, or 0.09 k^2 / epsilon, at each of the data's points. */
owns_status owns_table_eddy_of_k(owns_context *context, const owns_flow_spec *spec,
                                 const double **eddy);

/* viscosity.c: the share of its excess at the exit that a jet has lost, when this much is left. */
double owns_table_speed_lost(const owns_table *table, double excess);

/* viscosity.c: makes the eddy viscosity of the measured profiles, or finishes that of k. */
void owns_table_derive_eddy(owns_table *table, owns_eddy_model model);

/* centreline.c */
owns_status owns_table_add_centreline(owns_context *context, const owns_flow_data *data,
                                      owns_table *table);

/* continuity.c: finds v in the tails, and everywhere if it was not `given`. */
owns_status owns_table_conserve_mass(owns_context *context, owns_table *table, bool given);

/* sequel.c: continues a jet beyond that end of its finished table. */
owns_status owns_table_continue(owns_context *context, const owns_flow *flow, owns_table *table,
                                owns_end which);

/* review.c */
bool owns_table_is_noisy(const owns_table *table);
void owns_table_review(const owns_flow *flow, owns_context *context, double x_low, double x_high);

/* Interpolation in x: the weights of the stations, and where the layer is between them. */
enum { OWNS_BRACKET = 4 }; /* two stations on each side of x */

/* A function of x and its derivative. */
typedef struct {
  double value, dx;
} owns_trend;

/* Cubic Hermite interpolation in x, with each station's slope from a parabola through three. */
typedef struct {
  int first, count; /* the stations used */
  int left;         /* x lies between this station and the next */
  double h, t;      /* their distance, and the share of it covered */
  double slope[2][OWNS_BRACKET];
  owns_trend weight[OWNS_BRACKET];
  owns_trend shape_weight[OWNS_BRACKET]; /* the same, but linear beside an isolated station */
  owns_trend eased_weight[OWNS_BRACKET]; /* or level there, which leaves no corner */
} owns_bracket;

typedef struct {
  owns_trend origin, centre, width;
} owns_moving_layer;

owns_bracket owns_bracket_at(const owns_table *table, double x);

/* A jet-like field's excess at the origin. */
owns_trend owns_bracket_excess(const owns_table *table, const owns_bracket *b,
                               owns_table_field field);

owns_moving_layer owns_bracket_layer(const owns_table *table, const owns_bracket *b);

/* The flow at one x, as a weighted sum of profiles that are each moved into its layer. */
enum { OWNS_BLEND = OWNS_BRACKET + 3 }; /* a sequel adds up to three */

typedef struct {
  owns_table_field field;
  owns_trend offset;
  owns_trend weight[OWNS_BLEND];
} owns_field_term;

typedef struct {
  int count, terms;
  const owns_traverse *profile[OWNS_BLEND];
  owns_field_term term[OWNS_TABLE_FIELDS];
  owns_moving_layer layer;
  bool raw; /* give only the table's own fields, as it holds them */
} owns_profile_sum;

/* bracket.c: at an x within the data. */
void owns_table_blend(const owns_table *table, double x, owns_profile_sum *blend);

/* sample.c */
typedef void owns_table_sample_fn(const owns_table *table, const owns_profile_sum *blend, int count,
                                  const double *y, owns_mean_point *mean);
owns_table_sample_fn OWNS_EACH(owns_table_sample);

static inline void owns_table_sample_widest(const owns_table *table, const owns_profile_sum *blend,
                                            int count, const double *y, owns_mean_point *mean) {
  const owns_kernel widest = owns_kernel_for(OWNS_KERNEL_AUTO);
  OWNS_CHOOSE(widest, owns_table_sample)(table, blend, count, y, mean);
}

#endif
