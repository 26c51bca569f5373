/* owns_problem_check: the wave, the domain and the numerics. A fault is reported once, and what
 * depends on the faulty field is then not judged. */
#include "analyses/analyses.h"
#include "plan/symmetry.h"

enum { MOST_M = 200 };

/* Files and messages give six digits, and an end that is typed from either must be taken. */
static const double typed_rounding = 5e-6;
/* Past these, rounding would leave nothing of a step, of an estimate or of a filter. */
static const double least_length = 1e-9, least_tolerance = 1e-6, most_c = 1e8;

static void check_wave(const owns_problem *problem, owns_frame frame, owns_faults *faults) {
  const double omega = problem->wave.omega;
  if (owns_require_finite(faults, "/wave/omega", omega) && omega < 0) {
    owns_fault(faults, "/wave/omega",
               "must not be negative; for a wave that turns the other way, negate beta or m");
  }
  if (omega == 0 && problem->flow.type == OWNS_FLOW_UNIFORM && problem->flow.mach == 0) {
    owns_fault(faults, "/wave/omega", "must be above 0 in still air, where nothing steady travels");
  }
  if (owns_require_finite(faults, "/wave/beta", problem->wave.beta) && frame.round &&
      problem->wave.beta != 0) {
    owns_fault(faults, "/wave/beta", "belongs to planar flows; a round flow takes m");
  }
  if (!frame.round && problem->wave.m != 0) {
    owns_fault(faults, "/wave/m", "belongs to round flows; a planar flow takes beta");
  } else {
    owns_require_between(faults, "/wave/m", problem->wave.m, -MOST_M, MOST_M);
  }
}

static bool check_station(const owns_problem *problem, owns_window extent, const char *where,
                          double x, owns_faults *faults) {
  if (!owns_require_finite(faults, where, x)) {
    return false;
  }
  const owns_window data = owns_flow_data_extent(&problem->flow);
  const double rounding = isfinite(data.x_max - data.x_min)
                              ? typed_rounding * fmax(fabs(data.x_min), fabs(data.x_max))
                              : 0;
  if (x >= extent.x_min - rounding && x <= extent.x_max + rounding) {
    return true;
  }
  if (problem->flow.type == OWNS_FLOW_UPLOAD && (x > extent.x_max || extent.x_min == data.x_min)) {
    const bool jet = x < data.x_min && owns_flow_is_jet_at(&problem->flow, 0);
    owns_fault(faults, where, "is %g, outside the mean flow's data, which run from x = %g to %g%s",
               x, data.x_min, data.x_max, jet ? "; flow.nozzle_x continues a jet upstream" : "");
  } else if (problem->flow.type == OWNS_FLOW_FLAT_PLATE) {
    owns_fault(faults, where, "is %g, and must lie behind the plate's leading edge at x = 0", x);
  } else {
    owns_fault(faults, where, "is %g, and the flow begins at x = %g", x, extent.x_min);
  }
  return false;
}

static void check_x(const owns_problem *problem, owns_window extent, owns_window *domain,
                    owns_faults *faults) {
  const double start = problem->x.start, end = problem->x.end;
  const bool starts = check_station(problem, extent, "/x/start", start, faults);
  if (problem->x.steps != 0) {
    owns_require_between(faults, "/x/steps", problem->x.steps, 1, OWNS_MAX_STEPS);
  }
  if (problem->analysis == OWNS_ANALYSIS_MODES ||
      !check_station(problem, extent, "/x/end", end, faults) || !starts) {
    return;
  }
  if (fabs(end - start) <= least_length * fabs(start)) {
    owns_fault(faults, "/x/end", "must differ from x.start");
    return;
  }
  if (end < start && problem->flow.type == OWNS_FLOW_UNIFORM && problem->flow.mach >= 1) {
    owns_fault(faults, "/x/end", "is below x.start, and nothing travels up a supersonic stream");
  }
  domain->x_min = fmin(start, end);
  domain->x_max = fmax(start, end);
}

static void check_symmetry(const owns_problem *problem, owns_frame frame, owns_faults *faults) {
  if ((unsigned)problem->symmetry > OWNS_SYMMETRY_ANTISYMMETRIC) {
    owns_fault(faults, "/y/symmetry", "is not a choice");
  } else if (owns_imposes_symmetry(problem) && frame.below != OWNS_BOUNDARY_OPEN) {
    owns_fault(faults, "/y/symmetry", "belongs to flows with no wall or axis");
  } else if (owns_imposes_symmetry(problem) && !isnan(problem->symmetry_y)) {
    owns_require_finite(faults, "/y/plane", problem->symmetry_y);
  }
}

static void check_y(const owns_problem *problem, owns_frame frame, owns_window extent,
                    owns_window *domain, owns_faults *faults) {
  if (problem->y.points != 0) {
    owns_require_between(faults, "/y/points", problem->y.points, OWNS_MIN_POINTS, OWNS_MAX_POINTS);
  }
  check_symmetry(problem, frame, faults);
  const double min = problem->y.min, max = problem->y.max;
  domain->y_min = extent.y_min;
  if (!isnan(min) && owns_require_finite(faults, "/y/min", min)) {
    if (frame.below == OWNS_BOUNDARY_OPEN) {
      domain->y_min = min;
    } else if (isfinite(extent.y_min) && min != extent.y_min) {
      owns_fault(faults, "/y/min", "must be left out, or be %g: the domain starts at the %s",
                 extent.y_min, frame.below == OWNS_BOUNDARY_WALL ? "wall" : "axis");
    }
  }
  if (!isnan(max) && owns_require_finite(faults, "/y/max", max)) {
    if (max > domain->y_min) {
      domain->y_max = max;
    } else {
      owns_fault(faults, "/y/max", "must be above the bottom of the domain, y = %g", domain->y_min);
    }
  }
}

static void check_own_parameters(const owns_numerics *numerics, owns_faults *faults) {
  const owns_complex *plus = numerics->recursion.plus, *minus = numerics->recursion.minus;
  const int order = numerics->recursion.order;
  if (!plus || !minus || order == 0) {
    owns_fault(faults, "/numerics/recursion", "needs both plus and minus, of the same length");
    return;
  }
  for (int j = 0; j < order; j++) {
    if (!isfinite(owns_abs2(plus[j]) + owns_abs2(minus[j]))) {
      owns_fault(faults, "/numerics/recursion", "pair %d is not finite", j);
      return;
    }
    for (int k = 0; k < order; k++) {
      if (plus[j] == minus[k]) {
        owns_fault(faults, "/numerics/recursion/plus",
                   "entry %d is also in minus; one mode cannot be both kept and removed", j);
        return;
      }
    }
  }
}

static void check_numerics(const owns_problem *problem, owns_faults *faults) {
  const owns_numerics *numerics = &problem->numerics;
  owns_require_between(faults, "/numerics/tolerance", numerics->tolerance, least_tolerance, 0.5);
  if ((unsigned)numerics->integrator > OWNS_INTEGRATOR_EULER) {
    owns_fault(faults, "/numerics/integrator", "is not an integrator");
  }
  if ((unsigned)numerics->linear_solver > OWNS_LINEAR_UMFPACK) {
    owns_fault(faults, "/numerics/linear_solver", "is not a linear solver");
  }
  if ((unsigned)numerics->kernel > OWNS_KERNEL_PORTABLE ||
      !owns_kernel_available(numerics->kernel)) {
    owns_fault(faults, "/numerics/kernel", "does not run on this processor");
  }
  if ((unsigned)numerics->refine_for > OWNS_REFINE_LISTENERS) {
    owns_fault(faults, "/numerics/refine_for", "is not a choice");
  }
  if ((unsigned)numerics->bound_waves > OWNS_BOUND_REMOVE) {
    owns_fault(faults, "/numerics/bound_waves", "is not a choice");
  } else if (numerics->bound_waves == OWNS_BOUND_KEEP &&
             (problem->analysis != OWNS_ANALYSIS_MARCH || !owns_takes_long_steps(problem))) {
    owns_fault(faults, "/numerics/bound_waves",
               "can be keep only in a march by owns-r or two-way, with the pade integrator and no "
               "recursion given; the global method has these waves in any case");
  }
  if (problem->method == OWNS_METHOD_TWO_WAY && owns_sets_one_way(numerics)) {
    owns_fault(faults, "/method",
               "is two-way, which chooses its own filters, takes the pade integrator and has every "
               "wave: leave out numerics.recursion, integrator and bound_waves, or use owns-r");
  }
  if (!isnan(numerics->recursion.c)) {
    owns_require_between(faults, "/numerics/recursion/c", numerics->recursion.c, 1 / most_c,
                         most_c);
  }
  const int order = numerics->recursion.order;
  if ((order == 0 ||
       owns_require_between(faults, "/numerics/recursion/order", order, 1, OWNS_MAX_ORDER)) &&
      (numerics->recursion.plus || numerics->recursion.minus)) {
    check_own_parameters(numerics, faults);
  }
}

static void check_march(const owns_problem *problem, const owns_method_kind *method,
                        owns_faults *faults) {
  if (problem->inlet.type == OWNS_INLET_ZERO && problem->forcing_count == 0) {
    owns_fault(faults, "/inlet", "a march needs an inlet or a forcing, or its answer is zero");
    return;
  }
  if (method->unforced && problem->forcing_count > 0) {
    owns_fault(faults, "/forcing", "cannot be taken by %s; owns-r and owns-p can", method->name);
  }
  if (method->one_wave && problem->inlet.type == OWNS_INLET_PROFILE) {
    owns_fault(faults, "/inlet/type",
               "must be mode for %s, which follows one wave; owns-r takes a profile", method->name);
  }
  if (method->parabolised && problem->x.end < problem->x.start) {
    owns_fault(faults, "/x/end", "is below x.start, and pse cannot march upstream; owns-r can");
  }
  if (method->parabolised && problem->wave.omega == 0 && problem->wave.beta == 0 &&
      problem->wave.m == 0) {
    owns_fault(faults, "/wave/omega",
               "is 0, which leaves pse no stable step unless the wave varies across the span; "
               "owns-r marches any steady disturbance");
  }
}

int owns_problem_check(const owns_problem *problem, owns_fault_fn *report, void *user) {
  owns_faults faults = {.report = report, .user = user};
  owns_flow_check(&problem->flow, &problem->gas, &faults);
  const owns_frame frame = owns_flow_frame(&problem->flow);
  owns_window extent = owns_flow_extent(&problem->flow);
  if (problem->shared_flow && frame.below == OWNS_BOUNDARY_WALL) {
    extent.y_min = problem->shared_flow->wall;
  }
  owns_window domain = {-INFINITY, INFINITY, -INFINITY, INFINITY};
  check_wave(problem, frame, &faults);
  check_x(problem, extent, &domain, &faults);
  check_y(problem, frame, extent, &domain, &faults);
  owns_check_disturbances(problem, domain, &faults);
  check_numerics(problem, &faults);

  const owns_method_kind *method = owns_method_find(problem->method);
  if (!method) {
    owns_fault(&faults, "/method", "is not a method");
  } else if (problem->analysis == OWNS_ANALYSIS_MARCH) {
    check_march(problem, method, &faults);
  } else if (problem->analysis == OWNS_ANALYSIS_RESOLVENT) {
    owns_check_resolvent(problem, domain, &faults);
  } else if (problem->analysis != OWNS_ANALYSIS_MODES) {
    owns_fault(&faults, "/analysis", "is not an analysis");
  }
  if (faults.count == 0 && problem->analysis != OWNS_ANALYSIS_MODES) {
    owns_check_far_observers(problem, &faults);
  }
  return faults.count;
}
