/* The flat plate, with x from its leading edge: the similarity solution put at a station. */
#include "flow/gas.h"
#include "flow/similarity.h"

static const double edge_deficit = 1e-3; /* what owns_flow_kind means by a layer */

typedef struct {
  owns_similarity table;
  double edge; /* the Y of the layer's edge */
} plate;

/* A function of Y, and its first two derivatives. */
typedef struct {
  double value, d1, d2;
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

/* The last node at or below Y, which lies within the table. */
static const owns_similarity_node *node_below(const owns_similarity *table, double Y) {
  const owns_similarity_node *node = table->node;
  for (int span = table->nodes - 1; span > 1; span -= span / 2) {
    node += node[span / 2].Y <= Y ? span / 2 : 0;
  }
  return node;
}

static void interpolate(const owns_similarity *table, double Y, double *value) {
  const owns_similarity_node *a = node_below(table, Y), *b = a + 1;
  const double h = b->Y - a->Y, t = (Y - a->Y) / h, blend = t * t * (3 - 2 * t);
  for (int k = 0; k < OWNS_PLATE_UNKNOWNS; k++) {
    value[k] = a->value[k] + blend * (b->value[k] - a->value[k]) +
               h * t * (1 - t) * ((1 - t) * a->slope[k] - t * b->slope[k]);
  }
}

/* u, T and V = 2 v sqrt(reynolds x). Their derivatives come from the equations themselves. */
static void profiles_at(const owns_flow *flow, double Y, of_Y *u, of_Y *T, of_Y *V) {
  const owns_similarity *table = &((const plate *)flow->state)->table;
  const owns_similarity_node *top = &table->node[table->nodes - 1];
  if (Y >= top->Y) {
    *u = *T = (of_Y){1, 0, 0};
    *V = (of_Y){top->Y - top->value[OWNS_PLATE_F], 0, 0};
    return;
  }
  double value[OWNS_PLATE_UNKNOWNS];
  interpolate(table, Y, value);
  const owns_gas *gas = &flow->gas;
  const double F = value[OWNS_PLATE_F], sweep = flow->spec.spanwise_velocity;
  const double dissipation = (gas->gamma - 1) * flow->mach * flow->mach * (1 + sweep * sweep);
  const owns_viscosity mu = owns_gas_viscosity(gas, value[OWNS_PLATE_T]);
  const double fluidity = 1 / mu.value;
  *u = (of_Y){value[OWNS_PLATE_U], fluidity * value[OWNS_PLATE_STRESS], 0};
  *T = (of_Y){value[OWNS_PLATE_T], fluidity * gas->prandtl * value[OWNS_PLATE_HEAT], 0};
  u->d2 = -fluidity * (F / 2 + mu.dT * T->d1) * u->d1;
  T->d2 = -fluidity * (gas->prandtl * F / 2 + mu.dT * T->d1) * T->d1 -
          gas->prandtl * dissipation * u->d1 * u->d1;
  *V = (of_Y){Y * u->value - F * T->value, Y * u->d1 - F * T->d1,
              u->d1 + Y * u->d2 - F * T->d2 - T->d1 * u->value / T->value};
}

static owns_mean_value in_plane(of_Y f, double scale, double Y_x, double Y_y) {
  return (owns_mean_value){scale * f.value, scale * f.d1 * Y_x, scale * f.d1 * Y_y,
                           scale * f.d2 * Y_y * Y_y};
}

static void sample(const owns_flow *flow, double x, int count, const double *y,
                   owns_mean_point *mean) {
  const double Y_y = sqrt(flow->spec.reynolds / x), decay = -0.5 / x;
  const double v_scale = 0.5 / (x * Y_y);
  for (int i = 0; i < count; i++) {
    const double Y = y[i] * Y_y, Y_x = decay * Y;
    of_Y u, T, V;
    profiles_at(flow, Y, &u, &T, &V);
    const double r = 1 / T.value;
    const of_Y rho = {r, -r * r * T.d1, r * r * (2 * r * T.d1 * T.d1 - T.d2)};
    mean[i] = (owns_mean_point){.rho = in_plane(rho, 1, Y_x, Y_y),
                                .u = in_plane(u, 1, Y_x, Y_y),
                                .v = in_plane(V, v_scale, Y_x, Y_y),
                                .w = in_plane(u, flow->spec.spanwise_velocity, Y_x, Y_y),
                                .T = in_plane(T, 1, Y_x, Y_y)};
    mean[i].v.dx += decay * mean[i].v.value;
  }
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  *low = 0;
  *high = ((const plate *)flow->state)->edge * sqrt(x / flow->spec.reynolds);
}

const owns_flow_kind owns_flow_plate = {.create = create, .sample = sample, .layer = layer};
