/* The integral runs along a path s: kappa = centre + reach cos s from 0 to pi, where s is the angle
 * at which a wave leaves; and beyond either end gamma grows in step with s. P is interpolated on
 * panels of that path. The kernel is integrated against each panel's polynomials, as finely as the
 * distance asks, but only about the observer's own angle, where its phase is stationary. */
#include "sound/radiation.h"
#include "sound/bessel.h"

#include <stdlib.h>

enum { NODES = 8, LEAST_PANELS = 6, MOST_PANELS = 4096 };

/* Gauss and Legendre's rule on [-1, 1]. */
static const double node[NODES] = {-0.9602898564975363, -0.7966664774136267, -0.5255324099163290,
                                   -0.1834346424956498, 0.1834346424956498,  0.5255324099163290,
                                   0.7966664774136267,  0.9602898564975363};
static const double node_weight[NODES] = {
    0.1012285362903763, 0.2223810344533745, 0.3137066458778873, 0.3626837833783620,
    0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763};

/* Radians that those nodes interpolate to 3e-4, and integrate to 1e-6. */
static const double panel_span = 5, part_span = 10;
/* A sponge reflects the waves that it holds fewer than so many radians of, across y. */
static const double reflected_span = 9;
/* Waves are left out that fade by this exponent on the way from the middle of the sources, or that
 * would grow by this one on the way in from the surface. */
static const double faded = 7, most_growth = 2;
/* In Fresnel zones: how far round its own angle an observer is given all, and the width of the edge
 * of that window. It leaks 1e-4. A window wider than the last, in radians, saves nothing. */
static const double window_zones = 6, edge_zones = 1.4, widest_window = 1;
/* The path is tilted away from the sponges' barely damped echoes, until the integrand has grown by
 * this exponent, or by this many radians. */
static const double tilt_growth = 1.5, most_tilt = 0.1;
/* Edges fall as erfc, and are over after so many of their widths. */
static const double edge_widths = 3;

typedef struct {
  const owns_surface *surface;
  double centre, reach; /* the reach has the sign of the frequency */
  double squeeze;       /* sqrt(1 - M^2) */
  double tilt; /* of kappa - centre, below the real axis downstream and above it upstream */
  int panels;
  double *edge; /* [panels + 1], in s */
} sound_path;

typedef struct {
  owns_complex kappa, gamma;
  owns_complex slope; /* d kappa / ds, the way that Re kappa rises */
} wave;

/* What an observer is given: all from `low` to `high` in s, and then an edge on either side. */
typedef struct {
  double x, y, angle, distance; /* from the middle, in Prandtl and Glauert's coordinates */
  double low, high, width[2];
  double lever; /* its kernel grows as the exponential of this times Im kappa */
} earshot;

static double spanwise(const owns_ambient *ambient) { return ambient->round ? 0 : ambient->beta; }

static double frequency_of(const owns_ambient *ambient) {
  return ambient->omega - ambient->w * spanwise(ambient);
}

owns_sound_range owns_ambient_range(const owns_ambient *ambient) {
  const double mach = ambient->u / ambient->sound, squeeze2 = 1 - mach * mach;
  const double k = frequency_of(ambient) / ambient->sound;
  const double reach2 = (k * k / squeeze2 - pow(spanwise(ambient), 2)) / squeeze2;
  return (owns_sound_range){-k * mach / squeeze2, squeeze2 > 0 && reach2 > 0 ? sqrt(reach2) : NAN};
}

static wave wave_at(const sound_path *path, double s) {
  const double past = fmax(-s, s - OWNS_PI), root = hypot(1, past), size = fabs(path->reach);
  const double along = past < 0 ? cos(s) : copysign(root, -s);
  const owns_complex turn = CMPLX(1, -copysign(path->tilt, path->reach));
  const owns_ambient *ambient = &path->surface->ambient;
  const owns_complex kappa = path->centre + path->reach * along * turn;
  const owns_complex k = (frequency_of(ambient) - ambient->u * kappa) / ambient->sound;
  const owns_complex lossless = pow(path->squeeze * size, 2) * (along * turn * along * turn - 1);
  return (wave){.kappa = kappa,
                .gamma = csqrt(lossless - I * k * k * k * ambient->diffusivity / ambient->sound),
                .slope = size * (past < 0 ? sin(s) : past / root) * turn};
}

static earshot earshot_of(const sound_path *path, const owns_observer *observer) {
  const owns_surface *surface = path->surface;
  const double radius = fabs(surface->y - surface->axis), size = fabs(path->reach);
  earshot ear = {.x = observer->x - surface->middle, .y = fabs(observer->y - surface->axis)};
  ear.angle = atan2(path->squeeze * ear.y, ear.x);
  ear.distance = hypot(path->squeeze * ear.y, ear.x);

  const double steepest =
      fmin(faded / fmax(ear.y - radius / 2, 0), most_growth / fmax(radius - ear.y, 0));
  const double past = steepest / (path->squeeze * size);
  const double zone = 1 / sqrt(size * ear.distance);
  const double window = hypot(surface->half, radius) / ear.distance + window_zones * zone;
  const bool narrow = window < widest_window;
  const bool cut[2] = {narrow && ear.angle - window > -past,
                       narrow && ear.angle + window < OWNS_PI + past};
  ear.low = cut[0] ? ear.angle - window : -past;
  ear.high = cut[1] ? ear.angle + window : OWNS_PI + past;
  for (int side = 0; side < 2; side++) {
    ear.width[side] = cut[side] ? edge_zones * zone : past / (2 * edge_widths);
  }
  ear.lever = ear.distance * (narrow ? fmin(2 * window / sin(ear.angle), 1) : 1);
  return ear;
}

static double first_heard(const earshot *ear) { return ear->low - edge_widths * ear->width[0]; }

static double last_heard(const earshot *ear) { return ear->high + edge_widths * ear->width[1]; }

static double share_at(const earshot *ear, double s) {
  return (erf((s - ear->low) / ear->width[0]) - erf((s - ear->high) / ear->width[1])) / 2;
}

/* Of the panel that starts `off` from a branch point. P is singular there, until the sponge's echo
 * takes over. */
static double panel_width(const sound_path *path, double off, bool travels) {
  const owns_surface *surface = path->surface;
  const double size = fabs(path->reach), across = size * (travels ? sin(off) : off);
  const double echo = across * surface->sponge < reflected_span ? 2 * surface->beyond : 0;
  const double extent = hypot(surface->half, surface->y - surface->axis) + echo;
  const double widest = travels ? OWNS_PI / LEAST_PANELS : INFINITY;
  return fmin(fmin(panel_span / (size * extent), widest),
              echo > 0 ? OWNS_PI / LEAST_PANELS : 2 * off);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* From each branch point: inwards to the right angle, and outwards as far as anyone hears. */
static owns_status lay_panels(owns_context *context, sound_path *path, double low, double high) {
  const double lengths[] = {-low, OWNS_PI / 2, OWNS_PI / 2, high - OWNS_PI};
  OWNS_NEW(context, path->edge, MOST_PANELS + 1);
  int count = 0;
  path->edge[count++] = 0;
  path->edge[count++] = OWNS_PI;
  for (int run = 0; run < 4; run++) {
    const bool travels = run == 1 || run == 2;
    for (double off = 0; off < lengths[run];) {
      if (count > MOST_PANELS) {
        return OWNS_FAIL(context, OWNS_BAD_INPUT,
                         "the march is too many wavelengths long for its sound to be projected");
      }
      off = fmin(off + panel_width(path, off, travels), lengths[run]);
      path->edge[count++] = (run < 2 ? 0 : OWNS_PI) + (run % 2 ? off : -off);
    }
  }
  qsort(path->edge, (size_t)count, sizeof *path->edge, ascending);
  path->panels = count - 1;
  return OWNS_OK;
}

/* The observer's variable, for a wave of unit pressure on the surface. */
static owns_complex kernel(const sound_path *path, const owns_observer *observer,
                           const earshot *ear, wave of) {
  const owns_surface *surface = path->surface;
  const owns_ambient *ambient = &surface->ambient;
  const double radius = fabs(surface->y - surface->axis);
  const owns_radial radial =
      ambient->round
          ? owns_bessel_ratio((int)fabs(ambient->beta), of.gamma * radius, of.gamma * ear->y)
          : (owns_radial){cexp(of.gamma * (radius - ear->y)), -1};
  const owns_complex inertia = ambient->rho * (frequency_of(ambient) - ambient->u * of.kappa);
  const double squeezed = 1 / (ambient->sound * ambient->sound);
  const owns_complex over_p[OWNS_VARIABLES] = {
      [OWNS_RHO] = squeezed,
      [OWNS_U] = of.kappa / inertia,
      [OWNS_V] = -I * copysign(1, surface->y - surface->axis) * of.gamma * radial.slope / inertia,
      [OWNS_W] = ambient->beta / (ambient->round ? ear->y : 1) / inertia,
      [OWNS_T] = (ambient->gamma - 1) * ambient->T / ambient->rho * squeezed,
      [OWNS_P] = 1};
  return over_p[observer->variable] * radial.gain * cexp(I * of.kappa * ear->x) * of.slope /
         (2 * OWNS_PI);
}

static void add_to_nodes(double t, owns_complex value, owns_complex weight[NODES]) {
  for (int k = 0; k < NODES; k++) {
    double above = 1, below = 1;
    for (int j = 0; j < NODES; j++) {
      above *= j == k ? 1 : t - node[j];
      below *= j == k ? 1 : node[k] - node[j];
    }
    weight[k] += above / below * value;
  }
}

/* The kernel's phase turns as the sine of the angle from the observer's. */
static void weigh_panel(const sound_path *path, const owns_observer *observer, const earshot *ear,
                        const double edge[2], owns_complex weight[NODES]) {
  const double from = fmax(edge[0], first_heard(ear)), to = fmin(edge[1], last_heard(ear));
  const double furthest = fmin(fmax(fabs(from - ear->angle), fabs(to - ear->angle)), 1);
  const double rate = fabs(path->reach) * ear->distance * furthest +
                      edge_widths / fmin(ear->width[0], ear->width[1]);
  const int parts = (int)ceil((to - from) * (rate + panel_span / (edge[1] - edge[0])) / part_span);
  for (int part = 0; part < parts; part++) {
    const double half = (to - from) / (2 * parts), middle = from + (2 * part + 1) * half;
    for (int k = 0; k < NODES; k++) {
      const double s = middle + half * node[k];
      const owns_complex value = kernel(path, observer, ear, wave_at(path, s));
      add_to_nodes((2 * s - edge[0] - edge[1]) / (edge[1] - edge[0]),
                   half * node_weight[k] * share_at(ear, s) * value, weight);
    }
  }
}

static bool hears(const earshot *ear, const double edge[2]) {
  return fmax(edge[0], first_heard(ear)) < fmin(edge[1], last_heard(ear));
}

static bool is_heard(size_t count, const earshot *ears, const double edge[2]) {
  bool heard = false;
  for (size_t k = 0; k < count && !heard; k++) {
    heard = hears(&ears[k], edge);
  }
  return heard;
}

owns_status owns_radiation_create(owns_context *context, const owns_surface *surface, size_t count,
                                  const owns_observer *observers, owns_radiation *radiation) {
  const owns_ambient *ambient = &surface->ambient;
  const owns_sound_range range = owns_ambient_range(ambient);
  sound_path path = {.surface = surface,
                     .centre = range.centre,
                     .reach = copysign(range.reach, frequency_of(ambient)),
                     .tilt = fmin(tilt_growth / (range.reach * 2 * surface->half), most_tilt),
                     .squeeze = sqrt(1 - pow(ambient->u / ambient->sound, 2))};
  earshot *ears;
  double low = 0, high = OWNS_PI;
  OWNS_NEW(context, ears, count);
  for (size_t k = 0; k < count; k++) {
    ears[k] = earshot_of(&path, &observers[k]);
    path.tilt = fmin(path.tilt, tilt_growth / (range.reach * ears[k].lever));
    low = fmin(low, first_heard(&ears[k]));
    high = fmax(high, last_heard(&ears[k]));
  }
  OWNS_TRY(lay_panels(context, &path, low, high));
  radiation->count = 0;
  for (const double *edge = path.edge; edge < path.edge + path.panels; edge++) {
    radiation->count += is_heard(count, ears, edge) ? NODES : 0;
  }
  OWNS_NEW(context, radiation->kappa, radiation->count);
  OWNS_NEW(context, radiation->weight, count * (size_t)radiation->count);
  size_t first = 0;
  for (const double *edge = path.edge; edge < path.edge + path.panels; edge++) {
    if (!is_heard(count, ears, edge)) {
      continue;
    }
    for (size_t j = 0; j < NODES; j++) {
      const double s = (edge[0] + edge[1] + (edge[1] - edge[0]) * node[j]) / 2;
      radiation->kappa[first + j] = wave_at(&path, s).kappa;
    }
    for (size_t k = 0; k < count; k++) {
      if (hears(&ears[k], edge)) {
        weigh_panel(&path, &observers[k], &ears[k], edge,
                    radiation->weight + k * (size_t)radiation->count + first);
      }
    }
    first += NODES;
    OWNS_TRY(owns_progress(context, 0));
  }
  return OWNS_OK;
}
