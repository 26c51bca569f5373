/* owns_problem_check: what drives a disturbance, and where it is reported. */
#include "analyses/analyses.h"

#include <float.h>
#include <stdio.h>

/* A disturbance's square, with room to grow before it overflows. */
static const double most_energy = 1e200;

/* The path to a field of one entry in a list. */
typedef struct {
  char text[64];
} path;

static path path_to(const char *list, size_t index, const char *field) {
  path made;
  snprintf(made.text, sizeof made.text, "/%s/%zu%s", list, index, field);
  return made;
}

static bool check_axis(size_t count, const double *values, const char *where, owns_faults *faults) {
  bool good = values && count >= 2;
  for (size_t k = 0; good && k < count; k++) {
    good = isfinite(values[k]) && (k == 0 || values[k] > values[k - 1]);
  }
  if (!good) {
    owns_fault(faults, where, "needs at least 2 finite coordinates, in ascending order");
  }
  return good;
}

static double energy_of(size_t count, const owns_complex *values) {
  double sum = 0;
  for (size_t k = 0; values && k < count; k++) {
    sum += owns_abs2(values[k]);
  }
  return sum;
}

static bool check_energy(double energy, const char *where, owns_faults *faults) {
  const bool good = energy > 1 / most_energy && energy < most_energy;
  if (!good) {
    owns_fault(faults, where, energy == 0 ? "is zero" : "must be from 1e-100 to 1e100 in size");
  }
  return good;
}

static void check_profile(const owns_inlet *inlet, owns_window domain, owns_faults *faults) {
  if (!check_axis(inlet->points, inlet->y, "/inlet/y", faults)) {
    return;
  }
  double energy = 0;
  for (int variable = 0; variable < OWNS_P; variable++) {
    energy += energy_of(inlet->points, inlet->values[variable]);
  }
  check_energy(energy, "/inlet", faults);
  if (inlet->y[0] >= domain.y_max || inlet->y[inlet->points - 1] <= domain.y_min) {
    owns_fault(faults, "/inlet/y", "lies outside the domain");
  }
}

static void check_inlet(const owns_problem *problem, owns_window domain, owns_faults *faults) {
  const owns_inlet *inlet = &problem->inlet;
  if (inlet->type == OWNS_INLET_PROFILE) {
    check_profile(inlet, domain, faults);
  } else if (inlet->type == OWNS_INLET_MODE && !isnan(creal(inlet->guess))) {
    owns_require_finite(faults, "/inlet/guess", owns_abs2(inlet->guess));
  } else if (inlet->type == OWNS_INLET_MODE) {
    if (problem->flow.type == OWNS_FLOW_UNIFORM && problem->analysis == OWNS_ANALYSIS_MARCH) {
      owns_fault(faults, "/inlet/guess", "must be given: a uniform flow has no instability wave");
    }
  } else if (inlet->type != OWNS_INLET_ZERO) {
    owns_fault(faults, "/inlet/type", "is not a type of inlet");
  }
}

static bool check_shape(const owns_forcing *term, size_t k, owns_faults *faults) {
  const int before = faults->count;
  if (term->type == OWNS_FORCING_GAUSSIAN) {
    owns_require_finite(faults, path_to("forcing", k, "/x").text, term->x);
    owns_require_finite(faults, path_to("forcing", k, "/y").text, term->y);
    owns_require_positive(faults, path_to("forcing", k, "/width").text, term->width);
  } else if (term->type == OWNS_FORCING_FIELD) {
    check_axis(term->nx, term->grid_x, path_to("forcing", k, "/x").text, faults);
    check_axis(term->ny, term->grid_y, path_to("forcing", k, "/y").text, faults);
    check_energy(energy_of(term->nx * term->ny, term->values),
                 path_to("forcing", k, "/values").text, faults);
  } else {
    owns_fault(faults, path_to("forcing", k, "/type").text, "is not a type of forcing");
  }
  return faults->count == before;
}

static void check_forcing(const owns_forcing *term, size_t k, owns_window domain,
                          owns_faults *faults) {
  if ((unsigned)term->equation >= OWNS_P) {
    owns_fault(faults, path_to("forcing", k, "/equation").text, "must be rho, u, v, w or T");
  }
  check_energy(owns_abs2(term->amplitude), path_to("forcing", k, "/amplitude").text, faults);
  if (!check_shape(term, k, faults)) {
    return;
  }
  const owns_window box = owns_forcing_measure(term).box;
  if (box.x_min >= domain.x_max || box.x_max <= domain.x_min) {
    owns_fault(faults, path_to("forcing", k, "/x").text,
               "puts the forcing outside the march, which spans x = %g to %g", domain.x_min,
               domain.x_max);
  }
  if (box.y_min >= domain.y_max || box.y_max <= domain.y_min) {
    owns_fault(faults, path_to("forcing", k, "/y").text, "puts the forcing outside the domain");
  }
}

static void check_inside(double value, double low, double high, path where, owns_faults *faults) {
  if (!owns_require_finite(faults, where.text, value)) {
    return;
  }
  const double rounding = 1e4 * DBL_EPSILON * fabs(value);
  if (value < low - rounding) {
    owns_fault(faults, where.text, "is %g, and the domain begins at %g", value, low);
  } else if (value > high + rounding) {
    owns_fault(faults, where.text, "is %g, and the domain ends at %g", value, high);
  }
}

static void check_variable(owns_variable variable, path where, owns_faults *faults) {
  if ((unsigned)variable >= OWNS_VARIABLES) {
    owns_fault(faults, where.text, "must be rho, u, v, w, T or p");
  }
}

static void check_observer(const owns_problem *problem, size_t k, owns_window domain,
                           owns_faults *faults) {
  const owns_observer *observer = &problem->observers[k];
  const bool projects = problem->method == OWNS_METHOD_TWO_WAY;
  const bool open = owns_flow_frame(&problem->flow).below == OWNS_BOUNDARY_OPEN;
  const owns_window space = {-INFINITY, INFINITY, open ? -INFINITY : domain.y_min, INFINITY};
  const owns_window allowed = projects ? space : domain;
  check_inside(observer->x, allowed.x_min, allowed.x_max, path_to("observers", k, "/x"), faults);
  check_inside(observer->y, allowed.y_min, allowed.y_max, path_to("observers", k, "/y"), faults);
}

/* How many entries of a list to look at: none if it is too long. */
static size_t entries(const void *list, size_t count, size_t limit, const char *where,
                      owns_faults *faults) {
  if (count > limit) {
    owns_fault(faults, where, "has %zu entries, and the limit is %zu", count, limit);
    return 0;
  }
  if (count > 0 && !list) {
    owns_fault(faults, where, "has a count but no entries");
    return 0;
  }
  return count;
}

void owns_check_disturbances(const owns_problem *problem, owns_window domain, owns_faults *faults) {
  check_inlet(problem, domain, faults);
  size_t count =
      entries(problem->forcing, problem->forcing_count, OWNS_MAX_FORCINGS, "/forcing", faults);
  for (size_t k = 0; k < count; k++) {
    check_forcing(&problem->forcing[k], k, domain, faults);
  }
  count = entries(problem->probes, problem->probe_count, OWNS_MAX_PROBES, "/probes", faults);
  for (size_t k = 0; k < count; k++) {
    const owns_probe *probe = &problem->probes[k];
    check_variable(probe->variable, path_to("probes", k, "/variable"), faults);
    check_inside(probe->y, domain.y_min, domain.y_max, path_to("probes", k, "/y"), faults);
  }
  count = entries(problem->observers, problem->observer_count, OWNS_MAX_OBSERVERS, "/observers",
                  faults);
  for (size_t k = 0; k < count; k++) {
    const owns_observer *observer = &problem->observers[k];
    check_variable(observer->variable, path_to("observers", k, "/variable"), faults);
    check_observer(problem, k, domain, faults);
  }
}
