#include "plan/mesh.h"

#include "operator/forcing.h"
#include "plan/spacing.h"

enum {
  NODES_PER_POINT = 2, /* of the index, at density 1 */
  MAX_NODES = NODES_PER_POINT * OWNS_MAX_POINTS,
  STREAMLINES = 4,
  SMOOTHING = 4, /* standard deviation, in nodes */
};

/* What one profile asks for: its own shape, and the critical layer of a wave, whose thickness is
 * (nu / alpha U')^(1/3). A critical layer far thinner than the shear layer holds little energy, and
 * is left to the grid's damping; nor does a free layer's slow edge carry any wave that lasts. */
static void resolve_layer(const owns_scales *scales, const owns_profile *profile,
                          owns_spacing *spacing) {
  const owns_problem *problem = scales->problem;
  const double thickness = profile->high - profile->low;
  const double spread = fmax(profile->u_max - profile->u_min, 0.05 * fabs(profile->u_max));
  const double alpha = hypot(scales->wavenumber, 0.3 * problem->wave.beta);
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    const owns_mean_point *mean = &profile->mean[i];
    const double T = mean->T.value, shear = hypot(mean->u.dy, mean->w.dy);
    const double nu = owns_kinematic_viscosity(problem, mean);
    const double shape = fmin(fmin(spread / shear, sqrt(spread / fabs(mean->u.dyy))),
                              fmin(T / fabs(mean->T.dy), sqrt(T / fabs(mean->T.dyy))));
    const double critical = cbrt(nu / (alpha * shear));
    const double sound = sqrt(T) / (scales->flow->mach * scales->frequency);
    double wanted = fmin(fmin(0.13 * shape, thickness / 16), 0.3 * sound);
    const bool carries = wall || mean->u.value - profile->u_min > 0.25 * spread;
    wanted = !carries ? wanted : fmin(wanted, fmax(0.45 * critical, 0.36 * wanted));
    if (wall && i == 0) {
      const double stokes = sqrt(2 * nu / scales->frequency);
      wanted = fmin(wanted / 2, 0.1 * fmin(stokes, critical));
    }
    owns_spacing_demand(spacing, profile->y[i], profile->y[i], wanted);
  }
}

/* The vorticity that the inlet's wave has in a jet rides the streamlines as a thin streak,
 * which only viscosity widens. At a low frequency it outlasts the wave. A mixing layer is left
 * alone: there a finer grid only admits short waves that the mean v carries in among the filter's
 * poles. */
static void resolve_streak(const owns_scales *scales, owns_spacing *spacing) {
  const owns_problem *problem = scales->problem;
  const owns_profile *inlet = scales->profile;
  const double spread = inlet->u_max - inlet->u_min, thickness = inlet->high - inlet->low;
  for (int line = 0; line < STREAMLINES; line++) {
    double y = inlet->low + thickness * (0.35 + 0.3 * line / (STREAMLINES - 1));
    double width2 = pow(thickness / 16, 2);
    for (int k = 1; k < scales->count; k++) {
      const double dx = inlet[k].x - inlet[k - 1].x;
      owns_mean_point mean;
      scales->flow->kind->sample(scales->flow, inlet[k].x - dx / 2, 1, &y, &mean);
      if (!(mean.u.value > 0.05 * spread)) {
        break;
      }
      const double before = y, time = dx / mean.u.value;
      y = fmax(y + time * mean.v.value, inlet[k].low);
      width2 += 2 * time * owns_kinematic_viscosity(problem, &mean);
      owns_spacing_demand(spacing, fmin(before, y), fmax(before, y), 0.4 * sqrt(width2));
    }
  }
}

/* Fourth-order differences lose (k h)^4 / 30 of the phase that a wave gains on its way. */
static void resolve_far_field(const owns_scales *scales, const owns_domain *domain, int side,
                              owns_spacing *spacing) {
  const double out = side ? 1 : -1, ky = scales->side[side].ky;
  const double inner = domain->source[1 - side], source = domain->source[side];
  const double travel = ky * fabs(domain->watched[side] - source);
  const double end = domain->edge[side] + out * domain->sponge[side];
  const owns_demand demands[] = {
      {inner, source + out * 1.5 / domain->decay[side], 0.4 / domain->decay[side]},
      {inner, domain->watched[side], fmin(0.5, pow(0.15 / travel, 0.25)) / ky},
      {inner, domain->edge[side], 0.7 / ky},
      {inner, end, fmin(0.9 / ky, domain->sponge[side] / 12)}};
  for (size_t k = 0; k < sizeof demands / sizeof *demands; k++) {
    const owns_demand *demand = &demands[k];
    owns_spacing_demand(spacing, fmin(demand->from, demand->to), fmax(demand->from, demand->to),
                        demand->spacing);
  }
}

/* In a supersonic stream a source's finest scales travel outwards instead of dying away. */
static void resolve_sources(const owns_scales *scales, const owns_domain *domain,
                            owns_spacing *spacing) {
  const owns_problem *problem = scales->problem;
  const bool supersonic = fabs(scales->side[1].u) > scales->side[1].sound && !scales->sheared;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[k]);
    const double fringe = fmin(1.5 * extent.dy, (extent.box.y_max - extent.box.y_min) / 4);
    owns_spacing_demand(spacing, supersonic ? domain->watched[0] : extent.box.y_min + fringe,
                        supersonic ? domain->watched[1] : extent.box.y_max - fringe,
                        extent.dy / (supersonic ? 6 : 4));
  }
  const owns_inlet *inlet = &problem->inlet;
  if (inlet->type == OWNS_INLET_PROFILE) {
    const double low = inlet->y[0], high = inlet->y[inlet->points - 1];
    owns_spacing_demand(spacing, low, high, (high - low) / 48);
  }
}

static owns_status lay_nodes(owns_context *context, const owns_spacing *spacing, owns_mesh *mesh) {
  const double from = mesh->domain.edge[0] - mesh->domain.sponge[0];
  const double to = mesh->domain.edge[1] + mesh->domain.sponge[1];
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
    node[mesh->count] = y + owns_spacing_at(spacing, y) / NODES_PER_POINT;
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
  for (int halving = 0; halving < 52; halving++) {
    const double middle = (low + high) / 2;
    *(map(mesh, middle) < y ? &low : &high) = middle;
  }
  return low;
}

static owns_status build(owns_context *context, owns_mesh *mesh) {
  const owns_scales *scales = mesh->scales;
  owns_spacing spacing = {.growth = 0.12,
                          .capacity = scales->count * (OWNS_PROFILE_POINTS + STREAMLINES) +
                                      OWNS_MAX_FORCINGS + 16};
  OWNS_NEW(context, spacing.demand, spacing.capacity);
  resolve_sources(scales, &mesh->domain, &spacing);
  for (int side = 0; side < 2; side++) {
    if (scales->side[side].open) {
      resolve_far_field(scales, &mesh->domain, side, &spacing);
    }
  }
  for (int k = 0; k < scales->count && scales->sheared; k++) {
    resolve_layer(scales, &scales->profile[k], &spacing);
  }
  if (scales->sheared && scales->flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC &&
      scales->direction > 0) {
    resolve_streak(scales, &spacing);
  }
  return lay_nodes(context, &spacing, mesh);
}

owns_status owns_mesh_create(owns_context *context, const owns_scales *scales, double room,
                             owns_mesh *mesh) {
  *mesh = (owns_mesh){.scales = scales, .domain = owns_domain_choose(scales, room)};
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
  const double points = fmax((mesh->last - mesh->first) / NODES_PER_POINT, 32) * density + 1;
  return (int)fmin(fmax(points, OWNS_MIN_POINTS / 2.0), OWNS_MAX_POINTS);
}

/* A wall layer's waves grow too slowly to bear much damping within it. At the edge of a free layer
 * the mean v outruns u, and needs the damping of an upwind difference. So do Mach waves, once they
 * are past all that is watched and too short for the widening grid. In a supersonic core, sawtooth
 * waves at the axis would grow, and the faster the finer the grid. */
static void damp(const owns_mesh *mesh, owns_system *system, double *rate) {
  const owns_scales *scales = mesh->scales;
  owns_grid *grid = &system->grid;
  const bool wall = grid->geometry == OWNS_GEOMETRY_WALL;
  for (int k = 0; k < scales->count && !wall && !scales->flow->parallel; k += 2) {
    scales->flow->kind->sample(scales->flow, scales->profile[k].x, grid->points, grid->y,
                               system->mean);
    for (int i = 0; i < grid->points; i++) {
      rate[i] = fmax(rate[i], fabs(system->mean[i].v.value) - 0.05 * fabs(system->mean[i].u.value));
    }
  }
  for (int i = 0; i < grid->points; i++) {
    const double spacing = i > 0 ? grid->y[i] - grid->y[i - 1] : grid->y[1] - grid->y[0];
    const int side = grid->y[i] > mesh->domain.watched[0];
    const owns_stream *stream = &scales->side[side];
    const double past = (side ? 1 : -1) * (grid->y[i] - mesh->domain.watched[side]);
    if (stream->open && stream->u > stream->sound && past > 0) {
      rate[i] +=
          0.5 * stream->sound * fmin(1, past / (mesh->domain.watched[1] - mesh->domain.watched[0]));
    }
    if (owns_starts_supersonic(scales)) {
      rate[i] += 0.3 / scales->flow->mach * exp(-i * i / 16.);
    }
    const double height = (grid->y[i] - scales->low) / (scales->high - scales->low);
    const double share = wall ? fmin(fmax(0.2 * height * height - 0.15, 0.05), 1) : 0.2;
    rate[i] = rate[i] / spacing + share * scales->frequency;
  }
  owns_grid_damp(grid, rate);
}

owns_status owns_mesh_system(owns_context *context, const owns_mesh *mesh, int points,
                             owns_system **system) {
  const owns_scales *scales = mesh->scales;
  const owns_geometry geometry = scales->flow->geometry;
  const double offset = geometry == OWNS_GEOMETRY_AXISYMMETRIC ? 0.5 : 0;
  const double stride = (mesh->last - mesh->first) / (points - 1 + offset);
  const double beyond = (mesh->count - 1 - mesh->last + mesh->first) / stride;
  if (beyond > 4 * OWNS_MAX_POINTS) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "%d points in so narrow a domain would put %.0f in its sponges", points,
                     beyond);
  }
  const int below = (int)lround(mesh->first / stride);
  const int total = below + points + (int)lround((mesh->count - 1 - mesh->last) / stride);
  double *y, *damping;
  OWNS_NEW(context, y, total);
  OWNS_NEW(context, damping, total);
  for (int i = 0; i < total; i++) {
    y[i] = map(mesh, mesh->first + (i - below + offset) * stride);
  }
  y[below] = offset > 0 ? y[below] : mesh->domain.edge[0];
  y[below + points - 1] = mesh->domain.edge[1];

  owns_grid grid;
  OWNS_TRY(owns_grid_create(context, geometry, total, y, &grid));
  grid.first = below;
  grid.last = below + points - 1;
  for (int i = 0; i < total; i++) {
    grid.sigma[i] = owns_domain_sigma(&mesh->domain, y[i]);
  }
  OWNS_TRY(owns_system_create(context, scales->problem, scales->flow, &grid, system));
  damp(mesh, *system, damping);
  return OWNS_OK;
}
