/* What a march leaves out. Every pass leaves it out alike, so the error estimate cannot see
 * it; each warning here says how large it may be. */
#include "analyses/analyses.h"
#include "plan/rules.h"

#include <stdio.h>

/* The bound waves are measured at a few stations, and to first order in the flow's rate of change.
 * Against the global solution, removing them costs up to this many times what was measured. */
static const double bound_margin = 2.5;
/* The Mach waves that an inlet sheds into a supersonic core have a front that is too sharp for any
 * pass. They are up to this share of the inlet's own value, one way and two; and within the jet,
 * this share of its u besides. */
static const double transient = 0.06, two_way_transient = 0.02, front = 0.002;
/* Of Re alpha: a wave that grows faster than this soon leaves the inlet's transient behind. */
static const double least_growth = 0.01;
/* Sound outweighs the wave's own field some thicknesses from the layer, unless the flow is slow. */
static const double well_outside = 3, silent_mach = 0.2;

static double percent(double share) { return ceil(100 * share - OWNS_WHOLE); }

static void review_bound_waves(owns_context *context, const owns_scales *scales,
                               const owns_curves *curves) {
  const owns_problem *problem = scales->problem;
  double worst = 0;
  size_t line = 0;
  for (size_t k = 0; k < curves->lines; k++) {
    const double share = bound_margin * curves->bound[k] / owns_curves_scale(problem, curves, k);
    line = share > worst ? k : line;
    worst = fmax(worst, share);
  }
  if (worst > problem->numerics.tolerance) {
    owns_warn(
        context, "false-near-field",
        "the curve at y = %.4g may be off by up to %.0f%% of its peak, which the error estimate "
        "cannot see: the changing flow binds upstream waves to the disturbance, and the march "
        "removes them. The method two-way has them",
        owns_line_probe(problem, line).y, percent(worst));
  }
}

static void review_transient(owns_context *context, const owns_scales *scales,
                             const owns_pass *pass) {
  const owns_curves *curves = pass->curves;
  const bool grows = -cimag(pass->inlet_alpha) > least_growth * fabs(creal(pass->inlet_alpha));
  const double own = scales->two_way ? two_way_transient : transient;
  double worst = grows ? 0 : own;
  for (size_t k = 0; k < curves->lines; k++) {
    const bool within = owns_line_probe(scales->problem, k).y < scales->profile->high;
    const double size = own * cabs(curves->values[k]) + (within ? front * curves->u_max[0] : 0);
    worst = fmax(worst, size / owns_curves_scale(scales->problem, curves, k));
  }
  if (worst > scales->problem->numerics.tolerance) {
    owns_warn(
        context, "inlet-transient",
        "the inlet's wave grows too little to outweigh the Mach waves that it sheds into the "
        "supersonic core, which no grid resolves: for a few diameters the curves may be off by "
        "up to %.0f%% of their peaks, whatever the estimate",
        percent(worst));
  }
}

/* Beyond a forcing in a parallel flow there are only the waves that the march keeps. */
static void review_forcing(owns_context *context, const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  double end = problem->x.start;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_window box = owns_forcing_measure(&problem->forcing[k]).box;
    end = scales->direction > 0 ? fmax(end, box.x_max) : fmin(end, box.x_min);
  }
  const owns_stream *stream = &scales->side[1];
  if (!scales->sheared && scales->direction * stream->u > stream->sound) {
    return;
  }
  char beyond[128] = "";
  if (scales->sheared && scales->rules->feedback > 0) {
    snprintf(
        beyond, sizeof beyond,
        ". That would excite the layer again, so further on the curves may be off by up to %.0f%%",
        percent(scales->rules->feedback));
  }
  owns_warn(context, "near-forcing",
            "as far as x = %.5g the field may be wrong altogether: it lacks what the forcing sends "
            "the other way%s. The method two-way has both",
            end, beyond);
}

static void review_end(owns_context *context, const owns_problem *problem, const owns_pass *pass) {
  const owns_curves *curves = pass->curves;
  for (size_t k = 0; k < curves->lines; k++) {
    const owns_probe line = owns_line_probe(problem, k);
    const double share =
        pass->found.leak * curves->last.of[line.variable] / owns_curves_scale(problem, curves, k);
    if (share > problem->numerics.tolerance) {
      owns_warn(
          context, "short-march",
          "the wave is still strong at x.end, and the sound that it makes beyond is left out: "
          "the curve at y = %.4g may be off by up to %.0f%% of its peak. Raise x.end",
          line.y, percent(share));
    }
  }
}

static void review_pse(owns_context *context, const owns_scales *scales,
                       const owns_curves *curves) {
  const owns_profile *inlet = scales->profile;
  const double base = scales->side[0].open ? 0 : scales->flow->wall;
  double furthest = 0;
  for (size_t k = 0; k < curves->lines; k++) {
    furthest = fmax(furthest, fabs(owns_line_probe(scales->problem, k).y - base));
  }
  if (scales->flow->mach > silent_mach && scales->sheared &&
      furthest > well_outside * fmax(inlet->high - inlet->low, fabs(inlet->high))) {
    owns_warn(context, "pse-misses-sound",
              "a probe or observer lies well outside the shear layer, where sound may matter. PSE "
              "carries none, and the error estimate cannot see that: use two-way");
  }
}

void owns_review_model(const owns_plan *plan, const owns_pass *pass) {
  const owns_scales *scales = plan->scales;
  const owns_problem *problem = scales->problem;
  review_end(plan->context, problem, pass);
  if (owns_takes_long_steps(problem) && scales->mach_waves &&
      problem->inlet.type == OWNS_INLET_MODE) {
    review_transient(plan->context, scales, pass);
  }
  if (problem->method == OWNS_METHOD_GLOBAL || scales->two_way) {
    return;
  }
  review_bound_waves(plan->context, scales, pass->curves);
  if (plan->method->parabolised) {
    review_pse(plan->context, scales, pass->curves);
  }
  if (problem->forcing_count > 0) {
    review_forcing(plan->context, scales);
  }
}
