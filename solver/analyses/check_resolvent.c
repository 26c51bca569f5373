/* owns_problem_check: a resolvent's windows, norm and method. */
#include "analyses/analyses.h"
#include "resolvent/resolvent.h"

static void check_window(owns_window window, owns_window domain, const char *where,
                         owns_faults *faults) {
  if (fmax(window.x_min, domain.x_min) >= fmin(window.x_max, domain.x_max) ||
      fmax(window.y_min, domain.y_min) >= fmin(window.y_max, domain.y_max)) {
    owns_fault(faults, where, "is empty, or lies outside the domain");
  }
}

static void check_observers_norm(const owns_problem *problem, size_t count, owns_faults *faults) {
  bool pressures = count > 0;
  for (size_t k = 0; k < count; k++) {
    pressures = pressures && problem->observers[k].variable == OWNS_P;
  }
  if (!pressures || problem->method != OWNS_METHOD_TWO_WAY) {
    owns_fault(faults, "/resolvent/response/norm",
               "is observers, which needs the method two-way, and observers that are all of p");
  } else if ((size_t)problem->resolvent.gains > count) {
    owns_fault(faults, "/resolvent/gains", "is %d, and there are no more than the %zu observers",
               problem->resolvent.gains, count);
  }
}

/* A projection takes all the sources to lie within its surface. */
static void check_confined(const owns_problem *problem, size_t count, owns_faults *faults) {
  const owns_window window = problem->resolvent.forcing;
  const bool open = owns_flow_frame(&problem->flow).below == OWNS_BOUNDARY_OPEN;
  bool projects = false;
  for (size_t k = 0; k < count && problem->method == OWNS_METHOD_TWO_WAY; k++) {
    projects = projects || owns_must_project(problem, &problem->observers[k]);
  }
  if (problem->flow.type == OWNS_FLOW_UNIFORM &&
      (owns_forces_only_flow(problem) || problem->response_in_flow)) {
    owns_fault(faults, "/resolvent",
               "has no flow to keep to in a uniform stream: close its windows in y");
  } else if (projects && !owns_forces_only_flow(problem) &&
             (isnan(window.y_max) || (open && isnan(window.y_min)))) {
    owns_fault(
        faults, "/resolvent/forcing",
        "must be closed in y, or be in_flow, for its sound to be projected to the observers");
  }
}

void owns_check_resolvent(const owns_problem *problem, owns_window domain, owns_faults *faults) {
  const bool listed = problem->observers && problem->observer_count <= OWNS_MAX_OBSERVERS;
  const size_t observers = listed ? problem->observer_count : 0;
  owns_require_between(faults, "/resolvent/gains", problem->resolvent.gains, 1, OWNS_MAX_GAINS);
  check_window(problem->resolvent.forcing, domain, "/resolvent/forcing", faults);
  check_window(problem->resolvent.response, domain, "/resolvent/response", faults);
  if (problem->forced_variables >> OWNS_P) {
    owns_fault(faults, "/resolvent/forcing/variables", "must be among rho, u, v, w and T");
  }
  if ((unsigned)problem->response_norm > OWNS_NORM_OBSERVERS) {
    owns_fault(faults, "/resolvent/response/norm", "is not a norm");
  } else if (problem->response_norm == OWNS_NORM_OBSERVERS) {
    check_observers_norm(problem, observers, faults);
  }
  check_confined(problem, observers, faults);
  if (problem->method != OWNS_METHOD_R && problem->method != OWNS_METHOD_TWO_WAY &&
      problem->method != OWNS_METHOD_GLOBAL) {
    owns_fault(faults, "/method", "has no resolvent; use two-way, owns-r or global");
  }
}
