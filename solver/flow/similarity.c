#include "flow/similarity.h"

#include "flow/gas.h"

enum {
  F = OWNS_PLATE_F,
  U = OWNS_PLATE_U,
  STRESS = OWNS_PLATE_STRESS,
  T = OWNS_PLATE_T,
  HEAT = OWNS_PLATE_HEAT,
  UNKNOWNS = OWNS_PLATE_UNKNOWNS
};
/* These only end a search that has gone astray. */
enum { MOST_NODES = 100000, MOST_ITERATIONS = 60, MOST_HALVINGS = 30 };

/* Steps as a share of the shortest local scale: to find the wall values, and to finish. */
static const double rough_step = 0.25, fine_step = 0.03;
static const double rough_miss = 1e-6, fine_miss = 1e-12; /* a good start, and then rounding */
/* Weights in that scale: the viscous length, T'/T, and the outer decay, where little is left. */
static const double viscous_weight = 0.25, thermal_weight = 2, decay_weight = 0.2;
static const double spent = 1e-13; /* of the wall's stress: the free stream, to rounding */
static const double nudge = 1e-6;  /* for differences: well above a shot's rounding */
static const double longest_correction = 0.5; /* of unknowns of order 1, so shots stay sane */
static const double cold_margin = 0.9;        /* keeps the floor on T clear of the solution */

typedef struct {
  const owns_gas *gas;
  double dissipation;      /* (gamma - 1) M^2 (1 + W^2) */
  double wall_temperature; /* NAN is adiabatic */
  double recovery;         /* an estimate of the adiabatic wall's temperature */
  double hottest;          /* the scale of T */
  double coldest;          /* below any T of the solution: a bad shot's gas goes no colder */
} plate;

/* The unknowns at the wall, log(stress) and T or the heat flux; or what u and T miss by. */
typedef struct {
  double flow, thermal;
} pair;

/* Returns the inverse of the shortest length on which the solution changes. */
static double slopes(const plate *p, const double *value, double *slope) {
  const double temperature = fmax(value[T], p->coldest), prandtl = p->gas->prandtl;
  const double fluidity = 1 / owns_gas_viscosity(p->gas, temperature).value, rho = 1 / temperature;
  slope[F] = rho * value[U];
  slope[U] = fluidity * value[STRESS];
  slope[STRESS] = -value[F] * slope[U] / 2;
  slope[T] = fluidity * prandtl * value[HEAT];
  slope[HEAT] = -value[F] * slope[T] / 2 - p->dissipation * value[STRESS] * slope[U];
  return sqrt(rho * fluidity *
              (viscous_weight + rho * p->dissipation * value[STRESS] * value[STRESS])) +
         thermal_weight * rho * fabs(slope[T]) +
         decay_weight * (prandtl > 1 ? prandtl : 1) * fluidity * value[F];
}

/* The classical Runge-Kutta step, from a node whose slopes are known. */
static void advance(const plate *p, double h, owns_similarity_node *node) {
  static const double reach[3] = {0.5, 0.5, 1}, weight[3] = {2, 2, 1};
  double sum[UNKNOWNS], stage[UNKNOWNS];
  memcpy(sum, node->slope, sizeof sum);
  for (int s = 0; s < 3; s++) {
    for (int k = 0; k < UNKNOWNS; k++) {
      stage[k] = node->value[k] + reach[s] * h * node->slope[k];
    }
    slopes(p, stage, node->slope);
    for (int k = 0; k < UNKNOWNS; k++) {
      sum[k] += weight[s] * node->slope[k];
    }
  }
  for (int k = 0; k < UNKNOWNS; k++) {
    node->value[k] += h / 6 * sum[k];
  }
  node->Y += h;
}

/* Integrates out from the wall, counting the nodes, and storing them if there is room. */
static pair shoot(const plate *p, pair wall, double step, owns_similarity *path) {
  const bool adiabatic = isnan(p->wall_temperature);
  const double stress = exp(wall.flow), thermal = wall.thermal * p->hottest;
  owns_similarity_node node = {.value = {[STRESS] = stress,
                                         [T] = adiabatic ? thermal : p->wall_temperature,
                                         [HEAT] = adiabatic ? 0 : thermal * stress}};
  for (path->nodes = 1; path->nodes < MOST_NODES; path->nodes++) {
    const double rate = slopes(p, node.value, node.slope);
    if (path->node) {
      path->node[path->nodes - 1] = node;
    }
    if (!(node.value[STRESS] + fabs(node.value[HEAT]) > spent * stress)) {
      return (pair){log(node.value[U]), (node.value[T] - 1) / p->hottest};
    }
    advance(p, step / rate, &node);
  }
  return (pair){NAN, NAN};
}

static pair miss_of(const plate *p, pair wall, double step) {
  return shoot(p, wall, step, &(owns_similarity){0});
}

static double size_of(pair miss) { return hypot(miss.flow, miss.thermal); }

/* Newton's correction, with the Jacobian from rough shots. */
static pair correction(const plate *p, pair wall, pair miss) {
  const pair base = miss_of(p, wall, rough_step);
  const pair by_flow = miss_of(p, (pair){wall.flow + nudge, wall.thermal}, rough_step);
  const pair by_thermal = miss_of(p, (pair){wall.flow, wall.thermal + nudge}, rough_step);
  const double a = by_flow.flow - base.flow, b = by_thermal.flow - base.flow;
  const double c = by_flow.thermal - base.thermal, d = by_thermal.thermal - base.thermal;
  const double scale = nudge / (a * d - b * c);
  return (pair){scale * (b * miss.thermal - d * miss.flow),
                scale * (c * miss.flow - a * miss.thermal)};
}

/* Newton's method, halving any correction that does not help. `last` counts the nodes of its last
 * shot. */
static bool converge(const plate *p, double step, double tolerance, pair *wall,
                     owns_similarity *last) {
  pair miss = shoot(p, *wall, step, last);
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (size_of(miss) < tolerance) {
      return true;
    }
    const pair change = correction(p, *wall, miss), from = *wall;
    const double before = size_of(miss);
    double share = fmin(1, longest_correction / size_of(change));
    for (int halving = 0; !(size_of(miss) < before); halving++) {
      if (halving == MOST_HALVINGS) {
        return false;
      }
      *wall = (pair){from.flow + share * change.flow, from.thermal + share * change.thermal};
      miss = shoot(p, *wall, step, last);
      share /= 2;
    }
  }
  return false;
}

/* Blasius's stress at Eckert's reference temperature, and the Reynolds analogy. */
static pair first_guess(const plate *p) {
  const bool adiabatic = isnan(p->wall_temperature);
  const double wall = adiabatic ? p->recovery : p->wall_temperature;
  const double reference = 0.28 + 0.5 * wall + 0.22 * p->recovery;
  const double chapman = owns_gas_viscosity(p->gas, reference).value / reference;
  const double thermal = adiabatic ? wall : (p->recovery - wall) * pow(p->gas->prandtl, -2. / 3);
  return (pair){log(0.332 * sqrt(chapman)), thermal / p->hottest};
}

owns_status owns_similarity_solve(owns_context *context, const owns_flow_spec *spec,
                                  const owns_gas *gas, owns_similarity *solution) {
  const double sweep = spec->spanwise_velocity;
  plate p = {.gas = gas,
             .dissipation = (gas->gamma - 1) * spec->mach * spec->mach * (1 + sweep * sweep),
             .wall_temperature = spec->wall_temperature,
             .coldest = cold_margin * fmin(1, spec->wall_temperature)};
  p.recovery = 1 + sqrt(gas->prandtl) * p.dissipation / 2;
  p.hottest = fmax(p.recovery, p.wall_temperature);
  pair wall = first_guess(&p);
  *solution = (owns_similarity){0};
  if (!converge(&p, rough_step, rough_miss, &wall, solution) ||
      !converge(&p, fine_step, fine_miss, &wall, solution)) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "no flat-plate boundary layer was found at this Mach number, wall "
                     "temperature and gas");
  }
  OWNS_NEW(context, solution->node, solution->nodes);
  shoot(&p, wall, fine_step, solution);
  return OWNS_OK;
}
