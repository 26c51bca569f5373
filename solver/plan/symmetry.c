#include "plan/symmetry.h"

#include "equations/observe.h"
#include "equations/source.h"
#include "plan/inlet/inlet.h"

enum { PLANE_STEPS = 4, ALONG = 9, ACROSS = 33 };

/* Of the range of u, or of T: a flow is symmetric if its two sides differ by less than the first,
 * as the digits of a file let them. Past the second a symmetry that is imposed is worth a warning,
 * and past the third the flow has no middle. */
static const double symmetric = 1e-4, notable = 0.05, lopsided = 0.3;
/* Of a disturbance: any more of the other parity may be there on purpose. */
static const double pure = 1e-6;

/* Profile point i has its image at the other end of `image`. */
static void take_images(const owns_flow *flow, const owns_profile *profile, double plane,
                        owns_mean_point *image) {
  double y[OWNS_PROFILE_POINTS];
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    y[i] = 2 * plane - profile->y[OWNS_PROFILE_POINTS - 1 - i];
  }
  flow->kind->sample(flow, profile->x, true, OWNS_PROFILE_POINTS, y, image);
}

/* By Gauss and Newton, on the squared difference of u from its image. */
static double find_plane(const owns_scales *scales) {
  const owns_profile *profile = scales->profile;
  double plane = (profile->low + profile->high) / 2;
  for (int step = 0; step < PLANE_STEPS; step++) {
    owns_mean_point images[OWNS_PROFILE_POINTS];
    take_images(scales->flow, profile, plane, images);
    double pull = 0, stiffness = 0;
    for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
      const owns_mean_value image = images[OWNS_PROFILE_POINTS - 1 - i].u;
      pull += (profile->mean[i].u.value - image.value) * image.dy;
      stiffness += 2 * image.dy * image.dy;
    }
    plane = fmin(fmax(plane + pull / stiffness, profile->low), profile->high);
  }
  return plane;
}

static double asymmetry(const owns_scales *scales, double plane) {
  double worst = 0;
  for (const owns_profile *p = scales->profile; p < scales->profile + scales->count; p++) {
    owns_mean_point images[OWNS_PROFILE_POINTS];
    take_images(scales->flow, p, plane, images);
    for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
      const owns_mean_point *own = &p->mean[i], *image = &images[OWNS_PROFILE_POINTS - 1 - i];
      const double speed =
          hypot(hypot(own->u.value - image->u.value, own->v.value + image->v.value),
                own->w.value - image->w.value);
      worst = fmax(worst, fmax(speed / p->spread, fabs(own->T.value / image->T.value - 1)));
    }
  }
  return worst;
}

/* The energies of the even part of what drives a disturbance, and of the odd. */
typedef struct {
  double even, odd;
} parts;

static void add_pair(owns_variable variable, owns_complex own, owns_complex image, parts *sum) {
  const double sign = variable == OWNS_V ? -1 : 1;
  sum->even += owns_abs2(own + sign * image);
  sum->odd += owns_abs2(own - sign * image);
}

static owns_complex forcing_at(const owns_problem *problem, owns_variable equation, double x,
                               double y) {
  owns_complex sum = 0;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    sum +=
        problem->forcing[k].equation == equation ? owns_forcing_at(&problem->forcing[k], x, y) : 0;
  }
  return sum;
}

static void add_forcing(const owns_problem *problem, const owns_forcing *term, double plane,
                        parts *sum) {
  const owns_window box = owns_forcing_measure(term).box;
  const size_t along = term->type == OWNS_FORCING_FIELD ? term->nx : ALONG;
  const size_t across = term->type == OWNS_FORCING_FIELD ? term->ny : ACROSS;
  for (size_t n = 0; n < along; n++) {
    for (size_t i = 0; i < across; i++) {
      const double x = box.x_min + (box.x_max - box.x_min) * ((double)n + 0.5) / (double)along;
      const double y = box.y_min + (box.y_max - box.y_min) * ((double)i + 0.5) / (double)across;
      add_pair(term->equation, forcing_at(problem, term->equation, x, y),
               forcing_at(problem, term->equation, x, 2 * plane - y), sum);
    }
  }
}

static parts parts_of(const owns_problem *problem, double plane) {
  parts sum = {0};
  for (size_t k = 0; k < problem->forcing_count; k++) {
    add_forcing(problem, &problem->forcing[k], plane, &sum);
  }
  const owns_inlet *inlet = &problem->inlet;
  for (size_t i = 0; inlet->type == OWNS_INLET_PROFILE && i < inlet->points; i++) {
    for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
      add_pair(variable, owns_inlet_at(inlet, variable, inlet->y[i]),
               owns_inlet_at(inlet, variable, 2 * plane - inlet->y[i]), &sum);
    }
  }
  return sum;
}

static bool has_parity(parts of, int parity) {
  return (parity > 0 ? of.odd : of.even) <= pure * pure * (parity > 0 ? of.even : of.odd);
}

static bool has_even_domain(const owns_problem *problem, double plane) {
  const double below = plane - problem->y.min, above = problem->y.max - plane;
  return isnan(below) == isnan(above) && !(fabs(above - below) > symmetric * above);
}

static owns_mirror found_in(const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  const double plane = find_plane(scales);
  if (!(asymmetry(scales, plane) < symmetric) || !has_even_domain(problem, plane)) {
    return (owns_mirror){NAN, 0};
  }
  const parts driven = parts_of(problem, plane);
  const int parity = has_parity(driven, 1) - has_parity(driven, -1);
  const bool from_mode = problem->inlet.type == OWNS_INLET_MODE;
  return (owns_mirror){has_parity(driven, 1) || parity < 0 ? plane : NAN, from_mode ? 0 : parity};
}

static owns_status impose(owns_context *context, const owns_scales *scales, owns_mirror *mirror) {
  const owns_problem *problem = scales->problem;
  *mirror =
      (owns_mirror){problem->symmetry_y, problem->symmetry == OWNS_SYMMETRY_SYMMETRIC ? 1 : -1};
  if (isnan(mirror->plane)) {
    const double middle = scales->sheared ? find_plane(scales) : 0;
    mirror->plane = scales->sheared && asymmetry(scales, middle) < lopsided ? middle : 0;
  }
  const bool whole = scales->sheared && owns_flow_side_covered(scales->flow, mirror->plane) == 0;
  const double gap = whole ? asymmetry(scales, mirror->plane) : 0;
  if (gap > notable) {
    owns_warn(context, "asymmetric-flow",
              "the two sides of the mean flow about y = %.4g differ by up to %.0f%%, and their "
              "mean is used",
              mirror->plane, 100 * gap);
  }
  const parts driven = parts_of(problem, mirror->plane);
  if (!scales->sought && !scales->local && problem->inlet.type != OWNS_INLET_MODE &&
      has_parity(driven, -mirror->parity)) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "the forcing and the inlet have no part with the symmetry that y.symmetry "
                     "asks for, about y = %g",
                     mirror->plane);
  }
  return OWNS_OK;
}

owns_status owns_symmetry_find(owns_context *context, owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  owns_mirror mirror = {NAN, 0};
  if (owns_imposes_symmetry(problem)) {
    OWNS_TRY(impose(context, scales, &mirror));
  } else if (problem->symmetry == OWNS_SYMMETRY_AUTO && problem->analysis == OWNS_ANALYSIS_MARCH &&
             scales->sheared && scales->side[0].open) {
    mirror = found_in(scales);
  }
  if (!isnan(mirror.plane)) {
    const owns_flow *folded;
    OWNS_TRY(owns_flow_fold(context, scales->flow, mirror.plane, &folded));
    OWNS_TRY(owns_scales_measure(context, problem, folded, scales));
  }
  scales->mirror = mirror;
  return OWNS_OK;
}

/* Where two modes all but coincide it may be of both, and the larger part is taken. */
owns_status owns_symmetry_of_mode(owns_system *system, const owns_scales *scales,
                                  owns_complex alpha, int *parity) {
  const int points = system->section.grid.points;
  owns_complex *q;
  OWNS_NEW(system->context, q, system->size);
  OWNS_TRY(owns_inlet_converge(system, scales->problem->x.start, &alpha, q));
  parts of = {0};
  for (int i = 0; i < points; i++) {
    add_pair(OWNS_U, owns_value_at(system, q, i, OWNS_U),
             owns_value_at(system, q, points - 1 - i, OWNS_U), &of);
  }
  const int own = of.even > of.odd ? 1 : -1;
  *parity = has_parity(parts_of(scales->problem, scales->mirror.plane), own) ? own : 0;
  return OWNS_OK;
}
