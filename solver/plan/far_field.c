#include "plan/far_field.h"

#include "equations/source.h"

/* An observer that the march could reach is far if it is this many times as far out as the sources,
 * and a wavelength beyond them. */
static const double far_ratio = 2;
/* A free layer's waves are spent where omega times its thickness is this many times its range of u.
 */
static const double spent_strouhal = 25;
/* They have stopped growing at the first of these. After the second, an exponent, they are gone. */
static const double stable_strouhal = 10, silent_decay = 10;
/* Sound within this many times the layer's own angle runs along its fringe, which bends it until
 * the flow has slowed to this share. */
static const double shallow_ratio = 2, bending_speed = 0.22;
/* The first pass goes no further for any of that than so many wavelengths of sound. */
static const double most_wavelengths = 14;
/* A pass's length goes as the square of its room, up to this many times the first's. The first
 * goes this much past x.end at least, so that its companion can stop short of it. */
static const double most_lengthening = 1.74, least_lengthening = 1.2;
/* From one trial of an end to the next. */
static const double trial_ratio = 1.05;

static bool radiates(const owns_scales *scales, int side) {
  const owns_ambient ambient =
      owns_stream_ambient(scales->problem, scales->flow, &scales->side[side]);
  return scales->side[side].open && !isnan(owns_ambient_range(&ambient).reach);
}

static double spreading_to(const owns_scales *scales, const owns_domain *domain, bool keep_near,
                           const owns_observer *observer) {
  const owns_problem *problem = scales->problem;
  const int side = observer->y >= domain->axis;
  const double out = fabs(observer->y - domain->axis);
  const double edge = fabs(domain->source[side] - domain->axis);
  const bool told = !isnan(side ? problem->y.max : problem->y.min);
  const bool far = !keep_near && !told && radiates(scales, side) &&
                   out > fmax(far_ratio * edge, edge + 2 * OWNS_PI / scales->side[side].ky);
  if ((!far || scales->sought) && !owns_must_project(problem, observer)) {
    return 0;
  }
  const double near = edge + 1 / scales->side[side].ky;
  const double share = near / fmax(hypot(observer->x - problem->x.start, out), near);
  return scales->flow->frame.round ? share : sqrt(share);
}

/* The furthest x of a far observer whose sound runs along the layer's fringe; or -INFINITY. */
static double shallow_reach(const owns_scales *scales, double axis) {
  const owns_problem *problem = scales->problem;
  const owns_profile *last = &scales->profile[scales->count - 1];
  double reach = -INFINITY;
  for (size_t k = 0; k < problem->observer_count; k++) {
    const double x = problem->observers[k].x, y = problem->observers[k].y - axis;
    const double slope = fabs((y < 0 ? last->low : last->high) - axis) / scales->length;
    const bool shallow = fabs(y) < shallow_ratio * slope * (x - problem->x.start);
    reach = shallow && owns_is_far(scales->spreading, k) ? fmax(reach, x) : reach;
  }
  return reach;
}

static bool still_matters(const owns_scales *scales, double shallow, double x) {
  owns_profile profile;
  owns_profile_take(scales->flow, x, &profile);
  return scales->frequency * (profile.high - profile.low) < spent_strouhal * profile.spread ||
         (x < shallow && profile.spread > bending_speed * scales->profile->spread);
}

static double sounding_length(const owns_scales *scales, double axis) {
  const double start = scales->problem->x.start, available = scales->flow->x_max - start;
  if (scales->flow->parallel || scales->flow->family == OWNS_WALL_LAYER) {
    return scales->length;
  }
  const double most = fmin(most_wavelengths * 2 * OWNS_PI / scales->side[1].ky, available);
  const double shallow = shallow_reach(scales, axis);
  double length = least_lengthening * scales->length;
  while (length < most && still_matters(scales, shallow, start + length)) {
    length *= trial_ratio;
  }
  return fmax(fmin(length, available), scales->length);
}

/* What the fastest fluid carries lasts longest, and decays at nu alpha^2 / u. */
static double find_silence(const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  double driven = problem->x.start, decay = 0;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    driven = fmax(driven, owns_forcing_measure(&problem->forcing[k]).box.x_max);
  }
  driven = scales->sought ? problem->x.end : driven;
  for (const owns_profile *p = scales->profile; p + 1 < scales->profile + scales->count; p++) {
    const owns_mean_point *fastest = owns_profile_fastest(p);
    const bool stable = scales->frequency * (p->high - p->low) > stable_strouhal * p->spread;
    const double rate =
        owns_kinematic_viscosity(problem, fastest) * pow(scales->omega, 2) / pow(p->u_max, 3);
    decay = stable && p->x >= driven ? decay + rate * (p[1].x - p->x) : 0;
    if (decay > silent_decay && p[1].x >= problem->x.end) {
      return p[1].x;
    }
  }
  return INFINITY;
}

owns_status owns_far_field_choose(owns_context *context, bool keep_near, owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  if (!scales->two_way || scales->local) {
    return OWNS_OK;
  }
  const owns_domain domain = owns_domain_choose(scales, 1);
  double *spreading;
  OWNS_NEW(context, spreading, problem->observer_count);
  for (size_t k = 0; k < problem->observer_count; k++) {
    spreading[k] = spreading_to(scales, &domain, keep_near, &problem->observers[k]);
    scales->spreading = spreading[k] > 0 ? spreading : scales->spreading;
  }
  if (!scales->spreading) {
    return OWNS_OK;
  }
  scales->sounding = sounding_length(scales, domain.axis);
  const double longest = scales->sounding > scales->length ? most_lengthening : 1;
  OWNS_TRY(owns_scales_extend(
      context, fmin(longest * scales->sounding, scales->flow->x_max - problem->x.start), scales));
  scales->silenced = find_silence(scales);
  return OWNS_OK;
}

double owns_far_length(const owns_scales *scales, double room) {
  return fmax(fmin(scales->sounding * room * room, scales->longest), scales->length);
}

owns_scales owns_far_scales(const owns_scales *scales, double room) {
  owns_scales within = *scales;
  if (scales->longest > scales->length) {
    within.longest = owns_far_length(scales, room);
    const double end = scales->problem->x.start + within.longest;
    scales->flow->kind->layer(scales->flow, end, &within.low, &within.high);
    for (within.count = 0; within.count < scales->count && scales->profile[within.count].x <= end;
         within.count++) {
      within.low = fmin(within.low, scales->profile[within.count].low);
      within.high = fmax(within.high, scales->profile[within.count].high);
    }
  }
  return within;
}

owns_far owns_far_of(const owns_mesh *mesh) {
  const owns_scales *scales = mesh->scales;
  const owns_domain *domain = &mesh->domain;
  owns_far far = {.spreading = scales->spreading};
  for (int side = 0; side < 2; side++) {
    far.surface[side] = (owns_surface){
        .ambient = owns_stream_ambient(scales->problem, scales->flow, &scales->side[side]),
        .axis = domain->axis,
        .y = domain->surface[side],
        .middle = scales->problem->x.start + scales->longest / 2,
        .half = scales->longest / 2,
        .sponge = domain->sponge[side],
        .beyond = fabs(domain->edge[side] - domain->axis) + domain->sponge[side]};
  }
  return far;
}
