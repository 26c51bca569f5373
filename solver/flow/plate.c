/* The flat plate, with x from its leading edge: the similarity solution put at a station.
 * A wide source: see core/simd.h. */
#include "flow/gas.h"
#include "flow/similarity.h"
#include "flow/strip.h"

static const double edge_deficit = 1e-3; /* what owns_flow_kind means by a layer */

typedef struct {
  owns_similarity table;
  double edge; /* the Y of the layer's edge */
} plate;

/* A function of Y, and its first two derivatives. */
typedef struct {
  owns_vec value, d1, d2;
} of_Y;

static owns_status create(owns_context *context, owns_flow *flow) {
  plate *state;
  OWNS_NEW(context, state, 1);
  OWNS_TRY(owns_similarity_solve(context, &flow->spec, &flow->gas, &state->table));
  for (int k = 0; k < state->table.nodes; k++) {
    const owns_similarity_node *node = &state->table.node[k];
    if (fmax(1 - node->value[OWNS_PLATE_U], fabs(node->value[OWNS_PLATE_T] - 1)) > edge_deficit) {
      state->edge = node->Y;
    }
  }
  flow->has_w = flow->spec.spanwise_velocity != 0;
  flow->state = state;
  return OWNS_OK;
}

enum { NODE = sizeof(owns_similarity_node) / sizeof(double), SLOPE = 1 + OWNS_PLATE_UNKNOWNS };

/* For a Y within the table. */
OWNS_INLINE void interpolate(const owns_similarity *table, owns_vec Y, owns_vec *value) {
  ptrdiff_t below[OWNS_WIDTH] = {0}; /* the last node at or below it, in doubles from the first */
  const double *numbers = (const double *)table->node;
  for (int span = table->nodes - 1; span > 1; span -= span / 2) {
    OWNS_UNROLL
    for (int k = 0; k < OWNS_WIDTH; k++) {
      below[k] += (ptrdiff_t)(numbers[below[k] + span / 2 * NODE] <= Y[k]) * (span / 2 * NODE);
    }
  }
  owns_vec a[2 * NODE]; /* that node and the next: Y, the values and the slopes */
  for (int k = 0; k < 2 * NODE; k += 2) {
    const owns_pairs pair = owns_gather_pairs(numbers + k, below);
    a[k] = pair.first;
    a[k + 1] = pair.second;
  }
  const owns_vec *b = a + NODE, h = b[0] - a[0], t = (Y - a[0]) / h, blend = t * t * (3 - 2 * t);
  OWNS_UNROLL
  for (int k = 0; k < OWNS_PLATE_UNKNOWNS; k++) {
    value[k] = a[1 + k] + blend * (b[1 + k] - a[1 + k]) +
               h * t * (1 - t) * ((1 - t) * a[SLOPE + k] - t * b[SLOPE + k]);
  }
}

/* The same up to its top, where the free stream is exact. */
OWNS_INLINE void unknowns_at(const owns_similarity *table, owns_vec Y, owns_vec *value) {
  const owns_similarity_node *top = &table->node[table->nodes - 1];
  const owns_mask inside = Y < top->Y;
  const owns_vec outer[OWNS_PLATE_UNKNOWNS] = {[OWNS_PLATE_F] =
                                                   owns_splat(top->value[OWNS_PLATE_F]),
                                               [OWNS_PLATE_U] = owns_splat(1),
                                               [OWNS_PLATE_T] = owns_splat(1)};
  owns_vec inner[OWNS_PLATE_UNKNOWNS] = {{0}};
  if (owns_any(inside)) {
    interpolate(table, Y, inner);
  }
  OWNS_UNROLL
  for (int k = 0; k < OWNS_PLATE_UNKNOWNS; k++) {
    value[k] = owns_select(inside, inner[k], outer[k]);
  }
}

/* u, T and V = 2 v sqrt(reynolds x). Their derivatives come from the equations themselves. */
OWNS_INLINE void profiles_at(const owns_flow *flow, owns_vec Y, of_Y *u, of_Y *T, of_Y *V) {
  const owns_similarity *table = &((const plate *)flow->state)->table;
  Y = owns_min(Y, owns_splat(table->node[table->nodes - 1].Y)); /* nothing changes beyond */
  owns_vec value[OWNS_PLATE_UNKNOWNS];
  unknowns_at(table, Y, value);
  const owns_gas *gas = &flow->gas;
  const owns_vec F = value[OWNS_PLATE_F];
  const double sweep = flow->spec.spanwise_velocity;
  const double dissipation = (gas->gamma - 1) * flow->mach * flow->mach * (1 + sweep * sweep);
  const owns_viscosities mu = owns_gas_viscosities(gas, value[OWNS_PLATE_T]);
  const owns_vec fluidity = 1 / mu.value;
  *u = (of_Y){value[OWNS_PLATE_U], fluidity * value[OWNS_PLATE_STRESS], {0}};
  *T = (of_Y){value[OWNS_PLATE_T], fluidity * gas->prandtl * value[OWNS_PLATE_HEAT], {0}};
  u->d2 = -fluidity * (F / 2 + mu.dT * T->d1) * u->d1;
  T->d2 = -fluidity * (gas->prandtl * F / 2 + mu.dT * T->d1) * T->d1 -
          gas->prandtl * dissipation * u->d1 * u->d1;
  *V = (of_Y){Y * u->value - F * T->value, Y * u->d1 - F * T->d1,
              u->d1 + Y * u->d2 - F * T->d2 - T->d1 * u->value / T->value};
}

OWNS_INLINE owns_mean_values in_plane(of_Y f, double scale, owns_vec Y_x, double Y_y) {
  return (owns_mean_values){scale * f.value, scale * f.d1 * Y_x, scale * f.d1 * Y_y,
                            scale * f.d2 * Y_y * Y_y};
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  (void)with_v;
  const double Y_y = sqrt(flow->spec.reynolds / x), decay = -0.5 / x;
  const double v_scale = 0.5 / (x * Y_y);
  for (int first = 0; first < count; first += OWNS_WIDTH) {
    const owns_vec Y = owns_load_strip(y, count, first) * Y_y, Y_x = decay * Y;
    of_Y u, T, V;
    profiles_at(flow, Y, &u, &T, &V);
    const owns_vec r = 1 / T.value;
    const of_Y rho = {r, -r * r * T.d1, r * r * (2 * r * T.d1 * T.d1 - T.d2)};
    owns_mean_strip strip = {.rho = in_plane(rho, 1, Y_x, Y_y),
                             .u = in_plane(u, 1, Y_x, Y_y),
                             .v = in_plane(V, v_scale, Y_x, Y_y),
                             .w = in_plane(u, flow->spec.spanwise_velocity, Y_x, Y_y),
                             .T = in_plane(T, 1, Y_x, Y_y)};
    strip.v.dx += decay * strip.v.value;
    owns_mean_store(&strip, count, first, mean);
  }
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  *low = 0;
  *high = ((const plate *)flow->state)->edge * sqrt(x / flow->spec.reynolds);
}

const owns_flow_kind OWNS_OWN(owns_flow_plate) = {
    .create = create, .sample = sample, .layer = layer};
