#include "equations/source.h"
#include "plan/far_field.h"
#include "plan/rules.h"

#include <float.h>

enum {
  NODES_PER_POINT = 2, /* of the index, at density 1 */
  MAX_NODES = NODES_PER_POINT * OWNS_MAX_POINTS,
  SMOOTHING = 4, /* standard deviation, in nodes */
  LEAST_POINTS = 32,
  LAYER_POINTS = 16,
  SPONGE_POINTS = 12,
  WINDOW_POINTS = 12, /* across a resolvent's forcing */
  INLET_POINTS = 48,  /* across an inlet profile */
};

/* Fourth-order differences err by (k h)^4 / 30, and these spacings keep that near a thousandth.
 * They are over: the length on which the profile changes, a radian of sound within it, the critical
 * layer, and a decay length of the wave outside, for so many of those. */
static const double shape_spacing = 0.13, layer_sound_spacing = 0.3, critical_spacing = 0.45;
static const double decay_spacing = 0.4, decay_lengths = 1.5;
/* A critical layer that asks for less than this share of the profile's own spacing holds little
 * energy, and is left to the grid's damping. Beta thins it by this share of what alpha does. */
static const double thinnest_critical = 0.36, beta_share = 0.3;
/* Radians of sound in a spacing: as far as it is watched, in the domain and in the sponge. On its
 * way to a probe it may lose 0.15 / 30 of a radian, whatever the distance. */
static const double watched_spacing = 0.5, domain_spacing = 0.7, sponge_spacing = 0.9;
static const double phase_loss = 0.15;
/* Points to a forcing's width: more where its finest scales travel out along Mach lines. Its
 * fringe, in widths, is too weak to need them. */
static const double forcing_points = 4, mach_line_points = 6, forcing_fringe = 1.5;
/* Points across the Mach waves that a forcing sends out of a layer, and the most in all. */
static const double beam_points = 5, most_beam_points = 600;
/* The spacing grows by no more than this share from point to point. */
static const double stretch = 0.12;

double owns_critical_layer(const owns_scales *scales, const owns_mean_point *mean) {
  const double alpha = hypot(scales->wavenumber, beta_share * scales->problem->wave.beta);
  return cbrt(owns_kinematic_viscosity(scales->problem, mean) /
              (alpha * hypot(mean->u.dy, mean->w.dy)));
}

double owns_layer_spacing(const owns_scales *scales, const owns_profile *profile, int i) {
  const owns_mean_point *mean = &profile->mean[i];
  const double T = mean->T.value, spread = profile->spread;
  const double shape =
      fmin(fmin(spread / hypot(mean->u.dy, mean->w.dy), sqrt(spread / fabs(mean->u.dyy))),
           fmin(T / fabs(mean->T.dy), sqrt(T / fabs(mean->T.dyy))));
  const double sound = sqrt(T) / (scales->flow->mach * scales->frequency);
  const double wanted = fmin(fmin(shape_spacing * shape, layer_sound_spacing * sound),
                             (profile->high - profile->low) / LAYER_POINTS);
  const double critical = critical_spacing * owns_critical_layer(scales, mean);
  const bool carries = mean->u.value - profile->u_min > scales->rules->slowest_carrier * spread;
  return carries ? fmin(wanted, fmax(critical, thinnest_critical * wanted)) : wanted;
}

static void resolve_far_field(const owns_scales *scales, const owns_domain *domain, int side,
                              owns_spacing *spacing) {
  const double out = side ? 1 : -1, ky = scales->side[side].ky;
  const double inner = domain->source[1 - side], source = domain->source[side];
  const double travel = ky * fabs(domain->watched[side] - source), decay = domain->decay[side];
  const double demands[][2] = {
      {source + out * decay_lengths / decay, decay_spacing / decay},
      {domain->watched[side], fmin(watched_spacing, pow(phase_loss / travel, 0.25)) / ky},
      {domain->edge[side], domain_spacing / ky},
      {domain->edge[side] + out * domain->sponge[side],
       fmin(sponge_spacing / ky, domain->sponge[side] / SPONGE_POINTS)}};
  for (size_t k = 0; k < sizeof demands / sizeof *demands && scales->side[side].open; k++) {
    owns_spacing_demand(spacing, fmin(inner, demands[k][0]), fmax(inner, demands[k][0]),
                        demands[k][1]);
  }
}

static void resolve_sources(const owns_scales *scales, const owns_domain *domain,
                            owns_spacing *spacing) {
  const owns_problem *problem = scales->problem;
  const bool supersonic = fabs(scales->side[1].u) > scales->side[1].sound && !scales->sheared;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[k]);
    const double fringe =
        fmin(forcing_fringe * extent.dy, (extent.box.y_max - extent.box.y_min) / 4);
    owns_spacing_demand(spacing, supersonic ? domain->watched[0] : extent.box.y_min + fringe,
                        supersonic ? domain->watched[1] : extent.box.y_max - fringe,
                        extent.dy / (supersonic ? mach_line_points : forcing_points));
    const double mach = scales->side[1].u / scales->side[1].sound;
    if (scales->sheared && scales->two_way &&
        mach > 1) { /* its Mach waves are thinner than it is long */
      owns_spacing_demand(spacing, domain->watched[0], domain->watched[1],
                          fmax(extent.dx / sqrt(mach * mach - 1) / beam_points,
                               (domain->watched[1] - domain->watched[0]) / most_beam_points));
    }
  }
  if (scales->sought) {
    const owns_window window = problem->resolvent.forcing;
    const double low = scales->side[0].open ? window.y_min : fmax(window.y_min, scales->flow->wall);
    owns_spacing_demand(spacing, low, window.y_max, (window.y_max - low) / WINDOW_POINTS);
  }
  const owns_inlet *inlet = &problem->inlet;
  if (inlet->type == OWNS_INLET_PROFILE) {
    const double low = inlet->y[0], high = inlet->y[inlet->points - 1];
    owns_spacing_demand(spacing, low, high, (high - low) / INLET_POINTS);
  }
}

static owns_status lay_nodes(owns_context *context, const owns_spacing *spacing, owns_mesh *mesh) {
  const double from = mesh->domain.edge[0] - mesh->domain.sponge[0];
  const double to = mesh->domain.edge[1] + mesh->domain.sponge[1];
  const double plane = mesh->scales->mirror.plane;
  double *node = mesh->node;
  node[0] = from;
  for (mesh->count = 1; node[mesh->count - 1] < to || mesh->count <= 6 * SMOOTHING; mesh->count++) {
    if (mesh->count == MAX_NODES) {
      return OWNS_FAIL(
          context, OWNS_BAD_INPUT,
          "y from %.4g to %.4g would take over %d points to resolve: narrow the domain, "
          "bring the probes closer or lower the frequency",
          mesh->domain.edge[0], mesh->domain.edge[1], OWNS_MAX_POINTS);
    }
    const double y = node[mesh->count - 1];
    const double image = isnan(plane) ? INFINITY : owns_spacing_at(spacing, 2 * plane - y);
    node[mesh->count] = y + fmin(owns_spacing_at(spacing, y), image) / NODES_PER_POINT;
  }
  return OWNS_OK;
}

/* The nodes under a Gaussian, continued as an odd function past each end. */
static double map(const owns_mesh *mesh, double index) {
  const int centre = (int)lround(index), last = mesh->count - 1;
  /* exp(-d^2 / 2 s^2) at successive d, by recurrence. */
  const double width = 2.0 * SMOOTHING * SMOOTHING, d = centre - 6 * SMOOTHING - index;
  const double curve = exp(-2 / width);
  double weight = exp(-d * d / width), ratio = exp(-(2 * d + 1) / width), sum = 0, total = 0;
  for (int k = centre - 6 * SMOOTHING; k <= centre + 6 * SMOOTHING; k++) {
    const int end = k < 0 ? 0 : last, mirrored = 2 * end - k;
    const int image = mirrored < 0 ? 0 : mirrored > last ? last : mirrored;
    sum += weight * (k >= 0 && k <= last ? mesh->node[k] : 2 * mesh->node[end] - mesh->node[image]);
    total += weight;
    weight *= ratio;
    ratio *= curve;
  }
  return sum / total;
}

static double index_of(const owns_mesh *mesh, double y) {
  double low = 0, high = mesh->count - 1;
  for (int halving = 0; halving < DBL_MANT_DIG - 1; halving++) {
    const double middle = (low + high) / 2;
    *(map(mesh, middle) < y ? &low : &high) = middle;
  }
  return low;
}

static owns_status build(owns_context *context, owns_mesh *mesh) {
  const owns_scales *scales = mesh->scales;
  owns_spacing spacing = {.growth = stretch,
                          .capacity =
                              2 * scales->count * OWNS_PROFILE_POINTS + 2 * OWNS_MAX_FORCINGS};
  OWNS_NEW(context, spacing.demand, spacing.capacity);
  resolve_sources(scales, &mesh->domain, &spacing);
  resolve_far_field(scales, &mesh->domain, 0, &spacing);
  resolve_far_field(scales, &mesh->domain, 1, &spacing);
  if (scales->sheared && scales->rules->resolve) {
    scales->rules->resolve(scales, &spacing);
  }
  for (int k = 0; k < scales->count && scales->sheared; k++) {
    const owns_profile *profile = &scales->profile[k];
    for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
      owns_spacing_demand(&spacing, profile->y[i], profile->y[i],
                          owns_layer_spacing(scales, profile, i));
    }
  }
  return lay_nodes(context, &spacing, mesh);
}

owns_status owns_mesh_create(owns_context *context, const owns_scales *scales, double room,
                             owns_mesh *mesh) {
  owns_scales *marched;
  OWNS_NEW(context, marched, 1);
  *marched = owns_far_scales(scales, room);
  *mesh = (owns_mesh){.scales = marched, .domain = owns_domain_choose(marched, room)};
  if (!(mesh->domain.edge[1] > mesh->domain.edge[0])) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "the domain in y would run from %.4g to %.4g: give both y.min and y.max",
                     mesh->domain.edge[0], mesh->domain.edge[1]);
  }
  OWNS_NEW(context, mesh->node, MAX_NODES);
  OWNS_TRY(OWNS_SCOPED(context, build(context, mesh)));
  mesh->first = scales->side[0].open ? index_of(mesh, mesh->domain.edge[0]) : 0;
  mesh->last = index_of(mesh, mesh->domain.edge[1]);
  return OWNS_OK;
}

int owns_mesh_points(const owns_mesh *mesh, double density) {
  const double points =
      fmax((mesh->last - mesh->first) / NODES_PER_POINT, LEAST_POINTS) * density + 1;
  return (int)fmin(fmax(points, OWNS_MIN_POINTS / 2.0), OWNS_MAX_POINTS);
}

/* Mach waves need the damping of an upwind difference, once they are past all that is watched and
 * too short for the widening grid. */
static owns_status damp(const owns_mesh *mesh, owns_system *system) {
  const owns_scales *scales = mesh->scales;
  const double *watched = mesh->domain.watched;
  owns_grid *grid = &system->section.grid;
  double *speed, *rate;
  OWNS_NEW(system->context, speed, grid->points);
  OWNS_NEW(system->context, rate, grid->points);
  scales->rules->damp(scales, system, speed, rate);
  for (int i = 0; i < grid->points; i++) {
    const double spacing = i > 0 ? grid->y[i] - grid->y[i - 1] : grid->y[1] - grid->y[0];
    const int side = grid->y[i] > watched[0];
    const owns_stream *stream = &scales->side[side];
    const double past = (side ? 1 : -1) * (grid->y[i] - watched[side]);
    if (stream->open && stream->u > stream->sound && past > 0) {
      speed[i] += stream->sound / 2 * fmin(1, past / (watched[1] - watched[0]));
    }
    rate[i] = speed[i] / spacing + rate[i] * scales->frequency;
  }
  for (int i = 0; i < grid->points && !isnan(scales->mirror.plane); i++) {
    rate[i] = fmax(rate[i], rate[grid->points - 1 - i]);
  }
  owns_grid_damp(grid, rate);
  return OWNS_OK;
}

owns_status owns_mesh_system(owns_context *context, const owns_mesh *mesh, int points,
                             owns_system **system) {
  const owns_scales *scales = mesh->scales;
  const double offset = scales->flow->frame.below == OWNS_BOUNDARY_AXIS ? 0.5 : 0;
  const double stride = (mesh->last - mesh->first) / (points - 1 + offset);
  const double beyond = (mesh->count - 1 - mesh->last + mesh->first) / stride;
  if (beyond > 4 * OWNS_MAX_POINTS) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "%d points in so narrow a domain would put %.0f in its sponges", points,
                     beyond);
  }
  const int below = (int)lround(mesh->first / stride);
  const double plane = scales->mirror.plane;
  const int above = isnan(plane) ? (int)lround((mesh->count - 1 - mesh->last) / stride) : below;
  const int total = below + points + above;
  double *y;
  OWNS_NEW(context, y, total);
  for (int i = 0; i < total; i++) {
    y[i] = map(mesh, mesh->first + (i - below + offset) * stride);
  }
  y[below] = offset > 0 ? y[below] : mesh->domain.edge[0];
  y[below + points - 1] = mesh->domain.edge[1];
  for (int i = 0; 2 * i < total && !isnan(plane); i++) {
    const double reach = (y[total - 1 - i] - y[i]) / 2;
    y[i] = plane - reach;
    y[total - 1 - i] = plane + reach;
  }

  owns_section section;
  OWNS_TRY(owns_section_create(context, scales->flow->frame, total, y, &section));
  section.grid.first = below;
  section.grid.last = below + points - 1;
  for (int i = 0; i < total; i++) {
    section.grid.sigma[i] = owns_domain_sigma(&mesh->domain, y[i]);
  }
  OWNS_TRY(owns_system_create(context, scales->problem, scales->flow, &section, system));
  owns_pencil_set_parity((*system)->pencil, scales->mirror.parity);
  return damp(mesh, *system);
}
