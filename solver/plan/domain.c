#include "equations/source.h"
#include "march/far.h"
#include "plan/rules.h"
#include "resolvent/resolvent.h"

/* Sound that crosses a sponge once is weakened by exp(-attenuation). The sponge is at least so many
 * wavelengths deep, or it would reflect. */
static const double attenuation = 6, sponge_wavelengths = 1.5;
/* The domain reaches so many decay lengths of the instability wave beyond the sources. */
static const double decay_lengths = 4;
/* Of alpha: waves near the speed of sound decay more slowly than any domain can follow, and below
 * these rates, for a guessed wave and for a known one, are left to the sponge. */
static const double least_decay = 0.4, least_known_decay = 0.2;
/* In a supersonic stream sound is followed for this share of the way along its Mach lines. */
static const double mach_line_share = 0.25;
/* A far observer's sound needs a sponge this many of its wavelengths across y deep, or as many
 * Fresnel zones if that is less. None is made for sound that runs along it for more wavelengths
 * than the second. */
static const double grazing_depth = 2.5, most_grazed = 100;
/* The usual sponge would reflect a percent or two of that sound. Theirs starts more gently, as this
 * power of its depth, and is weaker. */
static const double far_power = 3, far_attenuation = 4;
/* Radians of sound from a resolvent's forcing to the surface: a few points, which its edge
 * disturbs. */
static const double window_margin = 3;

static void include(double range[2], double y) {
  range[0] = fmin(range[0], y); /* fmin and fmax pass over a NAN */
  range[1] = fmax(range[1], y);
}

/* Widens a range until it is its own mirror image, if there is a plane. */
static void reflect(double plane, double range[2]) {
  if (!isnan(plane)) {
    const double reach = fmax(fabs(range[0] - plane), fabs(range[1] - plane));
    range[0] = plane - reach;
    range[1] = plane + reach;
  }
}

static void find_sources(const owns_scales *scales, owns_domain *domain) {
  const owns_problem *problem = scales->problem;
  double *source = domain->source;
  source[0] = scales->sheared ? scales->low : NAN;
  source[1] = scales->sheared ? scales->high : NAN;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_window box = owns_forcing_measure(&problem->forcing[k]).box;
    include(source, box.y_min);
    include(source, box.y_max);
  }
  if (problem->inlet.type == OWNS_INLET_PROFILE) {
    include(source, problem->inlet.y[0]);
    include(source, problem->inlet.y[problem->inlet.points - 1]);
  }
  if (scales->sought && scales->spreading && !owns_forces_only_flow(problem)) {
    const owns_window window = problem->resolvent.forcing;
    include(source, window.y_max + window_margin / scales->side[1].ky);
    include(source, scales->side[0].open ? window.y_min - window_margin / scales->side[0].ky
                                         : scales->flow->wall);
  }
  if (isnan(source[0])) {
    include(source, problem->y.min);
    include(source, problem->y.max);
    source[0] = source[1] = isnan(source[0]) ? 0 : (source[0] + source[1]) / 2;
  }

  reflect(scales->mirror.plane, source);
  include(domain->watched, source[0]);
  include(domain->watched, source[1]);
  for (size_t k = 0; k < problem->probe_count; k++) {
    include(domain->watched, problem->probes[k].y);
  }
  for (size_t k = 0; k < problem->observer_count; k++) {
    include(domain->watched, owns_is_far(scales->spreading, k) ? NAN : problem->observers[k].y);
  }
  if (scales->sought) {
    const owns_window *windows[] = {&problem->resolvent.forcing, &problem->resolvent.response};
    for (int k = 0; k < 2; k++) {
      include(domain->watched, windows[k]->y_min);
      include(domain->watched, windows[k]->y_max);
    }
  }
}

static double decay_of(const owns_scales *scales, const owns_stream *stream, double alpha,
                       double least) {
  const double beta = scales->problem->wave.beta;
  const double swept = scales->sense * scales->frequency - scales->omega;
  const double k = (owns_stream_omega(scales, stream) + swept - stream->u * alpha) / stream->sound;
  const double size = fmax(fabs(alpha), scales->wavenumber / 2);
  return sqrt(fmax(alpha * alpha + beta * beta - k * k, pow(least * size, 2)));
}

/* exp(-decay y) from the wave equation of the far field. */
static double decay_rate(const owns_scales *scales, const owns_stream *stream) {
  const double typical =
      scales->sense * scales->wavenumber + owns_wave_skew(scales, scales->profile);
  const double rough = decay_of(scales, stream, typical, least_decay);
  return isnan(scales->inlet_wavenumber)
             ? rough
             : fmin(rough, decay_of(scales, stream, scales->inlet_wavenumber, least_known_decay));
}

/* How far sound is followed from where it is made. */
static double sound_reach(const owns_scales *scales, const owns_stream *stream) {
  const double mach = fabs(stream->u) / stream->sound;
  if (scales->sheared && (scales->local || scales->sought)) {
    return 0;
  }
  if (mach > 1) {
    return mach_line_share * scales->length / fmax(sqrt(mach * mach - 1), 2);
  }
  return scales->rules->sound_reach * scales->length;
}

/* Lays a side's surface, and returns how far along its sponge the far observers' sound may graze.
 * An echo from one side is heard on the other too. */
static double lay_surface(const owns_scales *scales, double room, int side, owns_domain *domain) {
  const owns_problem *problem = scales->problem;
  const double out = side ? 1 : -1, wavelength = 2 * OWNS_PI / scales->side[side].ky;
  const double given = side ? problem->y.max : problem->y.min;
  const bool spreads_to_it = scales->longest > scales->length;
  const double radius =
      fmin((spreads_to_it ? 1 : room) * out * (domain->source[side] - domain->axis),
           fmin(room, 1) * out * (given - domain->axis));
  domain->surface[side] = domain->axis + out * fmax(radius, 0);
  double grazed = 0;
  for (size_t k = 0; k < problem->observer_count; k++) {
    const double y = problem->observers[k].y - domain->axis;
    const double distance = hypot(problem->observers[k].x - problem->x.start, y);
    if (owns_is_far(scales->spreading, k)) {
      include(domain->watched, (y >= 0) == side ? domain->surface[side] : NAN);
      const double along = fmin(distance, wavelength * pow(distance / y, 2));
      domain->grazing |= along > most_grazed * wavelength;
      grazed = fmax(grazed, pow(grazing_depth, 2) * fmin(along, most_grazed * wavelength));
    }
  }
  return grazed;
}

owns_domain owns_domain_choose(const owns_scales *scales, double room) {
  owns_domain domain = {.watched = {NAN, NAN}, .power = scales->spreading ? far_power : 2};
  find_sources(scales, &domain);
  double given[2] = {scales->problem->y.min, scales->problem->y.max};
  reflect(scales->mirror.plane, given);
  const bool free = scales->side[0].open;
  const double centre = domain.axis =
      free ? (domain.source[0] + domain.source[1]) / 2 : scales->flow->wall;
  for (int side = 0; side < 2; side++) {
    const owns_stream *stream = &scales->side[side];
    if (!stream->open) {
      domain.edge[side] = scales->flow->wall;
      continue;
    }
    const double out = side ? 1 : -1, wavelength = 2 * OWNS_PI / stream->ky;
    const double grazed = lay_surface(scales, room, side, &domain);
    domain.decay[side] = decay_rate(scales, stream);
    const double margin = fmin(decay_lengths / domain.decay[side], scales->extent);
    const double reach = fmax(out * (domain.source[side] - centre) + room * margin,
                              room * sound_reach(scales, stream));
    const double clear = out * (domain.watched[side] - centre) + room * margin / 2;
    domain.edge[side] = isnan(given[side]) ? centre + out * fmax(reach, clear) : given[side];

    /* Waves that graze the sponge see it as abrupt unless it is a Fresnel zone deep. No depth is
     * any use beyond the distance marched. */
    const double mach = fabs(stream->u) / stream->sound;
    const double along = fmax(fmax(scales->extent, scales->longest), grazed);
    const double fresnel = sqrt(wavelength * along / fmax(mach * mach, 1));
    const double deepest = fmax(2 * along, 4 * margin);
    domain.sponge[side] = room * fmin(fmax(sponge_wavelengths * wavelength, fresnel), deepest);
    const double loss = (scales->spreading ? far_attenuation : attenuation) * stream->sound;
    domain.strength[side] = (domain.power + 1) * loss / domain.sponge[side];
    domain.loss += loss;
  }
  reflect(scales->mirror.plane, domain.watched);
  reflect(scales->mirror.plane, domain.edge);
  domain.loss /= domain.edge[1] - domain.edge[0] + domain.sponge[0] + domain.sponge[1];
  return domain;
}

double owns_domain_sigma(const owns_domain *domain, double y) {
  const int side = y > domain->edge[1];
  const double depth = side ? y - domain->edge[1] : domain->edge[0] - y;
  if (depth <= 0 || domain->sponge[side] == 0) {
    return 0;
  }
  return domain->strength[side] * pow(depth / domain->sponge[side], domain->power);
}
