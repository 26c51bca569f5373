/* owns_problem_estimate: the size of the first pass, times what each method costs at that size.
 *
 * The rates were measured on the plate and the jet, on one core of an AMD EPYC, with four variables
 * to a point. docs/capacity.md says how well they hold.
 */
#include "analyses/analyses.h"
#include "march/shuttle.h"

/* How much quicker and smaller than these rates a solve may yet be. */
static const double most_speed_up = 10, most_saving = 1.5;

/* Making a flow from more points than this takes too long for an estimate. */
enum { MOST_PLANNED_POINTS = 50000 };

typedef struct {
  double points, steps;
  double run_out;   /* the steps past the end */
  double passes;    /* of a two-way march */
  double variables; /* to a point, over four */
  double order;     /* of OWNS-R's filter */
  double links;     /* the same for OWNS-P and OWNS-O */
  double rank;      /* the share of the unknowns that travel */
  bool parallel;    /* one factorisation serves every step */
} pass_size;

typedef struct {
  double seconds, bytes;
} expense;

/* Seconds for one shifted solve, to a point. */
static double solve_rate(const owns_numerics *numerics, const pass_size *size) {
  static const double rates[] = {
      [OWNS_LINEAR_LANES] = 0.13e-6, [OWNS_LINEAR_BAND] = 2.8e-6, [OWNS_LINEAR_UMFPACK] = 8e-6};
  const bool one_lane =
      numerics->recursion.sequential && numerics->linear_solver == OWNS_LINEAR_LANES;
  return rates[numerics->linear_solver] * (one_lane ? 4 : 1) * pow(size->variables, 2);
}

static expense of_recursion(const owns_problem *problem, const pass_size *size) {
  const double seconds =
      solve_rate(&problem->numerics, size) * size->order * size->points * size->steps;
  return (expense){seconds, 0};
}

static double state_bytes(const pass_size *size) {
  return 4 * size->variables * size->points * (double)sizeof(owns_complex);
}

/* Each way keeps its steps and their rules. */
static double schedule_bytes(double steps) {
  return steps * (double)(sizeof(owns_step) + sizeof(owns_rule));
}

/* It holds q and q' at every station: the field, its residual, and two more with any GMRES. */
static expense of_two_way(const owns_problem *problem, pass_size size) {
  size.steps += size.run_out;
  const double fields = size.passes - 1;
  return (expense){size.passes * of_recursion(problem, &size).seconds,
                   fields * 2 * state_bytes(&size) * size.steps +
                       OWNS_WAYS * schedule_bytes(size.steps)};
}

/* The SVD keeps every forcing, with three terms to a step, and every response. A two-way response
 * takes a trip to drive it and two or three to settle. */
static expense of_marched_resolvent(const owns_problem *problem, pass_size size) {
  const bool two_way = problem->method == OWNS_METHOD_TWO_WAY;
  const double pairs = 3 + 2.2 * problem->resolvent.gains, working_pairs = 3;
  const double bytes = (pairs + working_pairs) * 4 * state_bytes(&size) * size.steps;
  size.steps += two_way ? size.run_out : 0;
  const double marches = 2 * pairs * (two_way ? 3.5 : 1);
  return (expense){marches * of_recursion(problem, &size).seconds,
                   bytes + (1 + two_way) * schedule_bytes(size.steps)};
}

/* Its few solves come one after another, and so cannot share lanes. */
static expense of_one_wave(owns_numerics numerics, const pass_size *size) {
  const double solves = 4;
  numerics.recursion.sequential = true;
  return (expense){solve_rate(&numerics, size) * solves * size->points * size->steps, 0};
}

/* A band as wide as the chain's vectors, whose factoring takes a time in step with its size. */
static expense of_chain(const pass_size *size, double vectors, double seconds_per_byte) {
  const double width = vectors * size->variables;
  const double bytes = size->points * width * (13e3 + 950 * width);
  const double factorings = size->parallel ? 1 + size->steps / 50 : size->steps;
  return (expense){seconds_per_byte * bytes * factorings, bytes};
}

static expense of_eigenvectors(const pass_size *size) {
  const double rank = 4 * size->variables * size->points * size->rank;
  const double decompositions = size->parallel ? 1 : size->steps;
  return (expense){5e-9 * pow(rank, 3) * decompositions, 70 * rank * rank};
}

/* One factoring, and a dense Schur form at each end. */
static expense of_global(const pass_size *size) {
  const double least_steps = 8, closing_steps = 12, unknowns = 4 * size->variables * size->points;
  const double steps = fmax(size->steps, least_steps);
  const double stations = steps + fmax(size->run_out * steps / size->steps, closing_steps);
  /* Nested dissection's fill grows as the logarithm of the shorter side. */
  const double fill = 15e3 * log(fmin(stations, size->points));
  const double bytes = fill * pow(size->variables, 2) * stations * size->points;
  return (expense){6e-9 * bytes + 2 * 3.5e-9 * pow(unknowns, 3), bytes + 300 * pow(unknowns, 2)};
}

static expense of_spectrum(const owns_problem *problem, const pass_size *size) {
  const double points = fmin(size->points, problem->y.points > 0 ? 250 : 80);
  const double unknowns = 4 * size->variables * points;
  return (expense){4e-6 * pow(unknowns, 2), 20 * pow(unknowns, 2)};
}

static expense of_method(const owns_problem *problem, const pass_size *size) {
  switch (problem->method) {
  case OWNS_METHOD_P:
    return of_chain(size, 2 * size->links + 1, 4e-9);
  case OWNS_METHOD_O:
    return of_chain(size, size->links + 1, 12e-9);
  case OWNS_METHOD_EXACT:
    return of_eigenvectors(size);
  case OWNS_METHOD_GLOBAL:
    return of_global(size);
  case OWNS_METHOD_TWO_WAY:
    return of_two_way(problem, *size);
  case OWNS_METHOD_PSE:
  case OWNS_METHOD_LST:
    return of_one_wave(problem->numerics, size);
  default:
    return of_recursion(problem, size);
  }
}

/* One pass, with its operator, its solves' workspace and its curves. */
static expense of_pass(const owns_problem *problem, const pass_size *size) {
  if (problem->analysis == OWNS_ANALYSIS_MODES) {
    return of_spectrum(problem, size);
  }
  expense pass = of_method(problem, size);
  const double lines = (double)(problem->probe_count + problem->observer_count);
  pass.bytes += 6e3 * size->variables * size->points + 16 * (lines + 2) * size->steps;
  return pass;
}

/* One pass as it usually is. A marcher's workspace depends on the processor, and an SVD's length on
 * the gains, so neither counts towards the least. */
static expense of_likely_pass(const owns_problem *problem, const pass_size *size) {
  expense pass = of_pass(problem, size);
  const bool resolvent = problem->analysis == OWNS_ANALYSIS_RESOLVENT;
  if (resolvent && problem->method == OWNS_METHOD_GLOBAL) {
    pass.seconds *= 2; /* for its iteration's solves */
  } else if (resolvent) {
    pass = of_marched_resolvent(problem, *size);
  }
  if (problem->analysis != OWNS_ANALYSIS_MODES && owns_is_fused(problem)) {
    const double marchers = problem->method == OWNS_METHOD_TWO_WAY && !resolvent ? 2 : 1;
    pass.bytes += marchers * 13e3 * size->variables * size->points;
  }
  return pass;
}

static bool runs_out(const owns_problem *problem) {
  return problem->method == OWNS_METHOD_TWO_WAY || problem->method == OWNS_METHOD_GLOBAL;
}

/* The plan, as far as it goes without finding the inlet's mode. */
static owns_status plan_size(owns_context *context, const owns_problem *problem, pass_size *size) {
  owns_problem planned = *problem;
  owns_scales scales;
  OWNS_TRY(owns_problem_measure(context, &planned, &scales));
  owns_plan plan;
  OWNS_TRY(owns_plan_begin(context, &scales, false, &plan));
  OWNS_TRY(
      owns_route_choose(context, &(owns_cargo){plan.scales, &plan.mesh.domain, NAN}, &plan.route));
  const owns_resolution first = owns_ladder_foot(&plan);
  size->points = owns_mesh_points(&plan.mesh, first.density);
  size->steps = first.steps * owns_route_steps(&plan.route);
  if (runs_out(problem) && !scales.flow->parallel) {
    owns_route route = owns_pass_route(&plan, &first);
    owns_route_go_on(&route, &plan.route, problem->x.start + plan.scales->sounding, first.steps);
    owns_route_run_out(&route, scales.length);
    size->run_out = route.beyond;
  }
  return OWNS_OK;
}

/* Returns whether the solver's own choices could be worked out. If not, they are the usual ones. */
static bool find_size(const owns_problem *problem, pass_size *size) {
  const owns_flow_data *data = problem->flow.type == OWNS_FLOW_UPLOAD ? problem->flow.data : NULL;
  const bool oblique = problem->wave.m != 0 || fabs(problem->wave.beta) > 0;
  const int order = problem->numerics.recursion.order;
  *size = (pass_size){.points = 150,
                      .steps = 120,
                      .passes = 4,
                      .variables = oblique ? 1.25 : 1,
                      .order = order > 0 ? order : 20,
                      .links = order > 0 ? order : 7,
                      .rank = 1,
                      .parallel = problem->flow.type == OWNS_FLOW_UNIFORM ||
                                  (data && data->stations == 1) ||
                                  (!data && problem->flow.spreading_rate == 0)};
  const bool all_given = problem->y.points > 0 && problem->x.steps > 0 && !runs_out(problem);
  bool planned = false;
  if (!all_given && (!data || data->first[data->stations] <= MOST_PLANNED_POINTS)) {
    owns_context context;
    owns_context_init(&context, NULL);
    planned = plan_size(&context, problem, size) == OWNS_OK;
    owns_context_release(&context);
  }
  size->points = problem->y.points > 0 ? problem->y.points : size->points;
  size->steps = problem->x.steps > 0 ? problem->x.steps : size->steps;
  return planned;
}

/* With whatever is left to the solver at the least that it might choose. */
static pass_size least_size(const owns_problem *problem, pass_size size, bool planned) {
  if (problem->y.points == 0) {
    size.points = planned ? size.points / 2 : OWNS_MIN_POINTS;
  }
  if (owns_method_find(problem->method)->parabolised) {
    size.steps = 1; /* it lengthens even the steps that are given, to stay stable */
  } else if (problem->x.steps == 0) {
    size.steps = planned ? size.steps / 8 : 1;
  }
  if (problem->numerics.recursion.order == 0) {
    size.order = 8;
    size.links = problem->flow.type == OWNS_FLOW_UNIFORM ? 2 : 5;
  }
  size.run_out = 0;
  size.passes = 3;
  size.rank = problem->numerics.viscous_x && isfinite(problem->flow.reynolds) ? 1 : 0.5;
  return size;
}

/* Integrators of lower order divide the steps, unless those are given. */
static double division(const owns_problem *problem) {
  static const double divisions[] = {[OWNS_INTEGRATOR_PADE] = 1,
                                     [OWNS_INTEGRATOR_BDF2] = 16,
                                     [OWNS_INTEGRATOR_DIRK2] = 6,
                                     [OWNS_INTEGRATOR_EULER] = 500};
  return problem->x.steps > 0 ? 1 : divisions[problem->numerics.integrator];
}

static owns_estimate estimate(const owns_problem *problem) {
  pass_size size;
  const bool planned = find_size(problem, &size);
  const pass_size smallest = least_size(problem, size, planned);
  const expense least = of_pass(problem, &smallest);
  size.steps = fmin(size.steps * division(problem), OWNS_MAX_STEPS);
  const expense likely = of_likely_pass(problem, &size);
  const double companion = problem->numerics.estimate_error ? 1.3 : 1;
  const expense planning = {0.01 + 3e-5 * size.points, 2.5e6 + 4e3 * size.points};
  return (owns_estimate){planning.seconds + companion * likely.seconds,
                         planning.bytes + likely.bytes, least.seconds / most_speed_up,
                         least.bytes / most_saving};
}

owns_estimate owns_problem_estimate(const owns_problem *problem) {
  owns_problem run = *problem;
  run.method = run.numerics.bound_waves == OWNS_BOUND_KEEP ? OWNS_METHOD_TWO_WAY : run.method;
  return estimate(&run);
}
