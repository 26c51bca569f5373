/* Reference scales: given, or else taken from the data and reported. */
#include "flowfile/dataset.h"
#include "flowfile/stages.h"
#include "flowfile/text.h"

#include <math.h>
#include <string.h>

typedef struct {
  double value;
  const char *source;
} scale;

typedef struct {
  flowfile_reading *reading;
  flowfile *dataset;
  const flowfile_label *label; /* by role */
  size_t reference;            /* the point in the free stream, or at a jet's exit */
  scale length, velocity, temperature, density;
} scaling;

static scale given_or_none(double value) {
  return isnan(value) ? (scale){1, "none"} : (scale){value, "given"};
}

static bool is_none(scale one) { return strcmp(one.source, "none") == 0; }

/* The size of a column's unit of length or speed in SI, or NAN. */
static double size_of_unit(const flowfile_label *label) {
  static const struct {
    const char *names;
    double size;
  } known[] = {{"m m/s ms ms1 ms^1 mps m/sec", 1},
               {"cm cm/s", 1e-2},
               {"mm mm/s", 1e-3},
               {"um \302\265m \316\274m", 1e-6},
               {"in inch in/s", 0.0254},
               {"ft ft/s", 0.3048},
               {"km/h", 1 / 3.6}};
  for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
    if (text_among(text_of(label->unit), known[i].names)) {
      return known[i].size;
    }
  }
  return NAN;
}

/* One of `role`'s units in those of `like`; 1 unless both are stated. */
static double conversion(const scaling *s, flowfile_role role, flowfile_role like) {
  const double ratio = size_of_unit(&s->label[role]) / size_of_unit(&s->label[like]);
  if (isnan(ratio) || ratio == 1) {
    return 1;
  }
  flowfile_note(s->reading, "units-converted", "\"%s\" was converted to the units of \"%s\".",
                s->label[role].name, s->label[like].name);
  return ratio;
}

static void rescale(double *values, size_t count, double origin, double by) {
  for (size_t i = 0; values && (origin != 0 || by != 1) && i < count; i++) {
    values[i] = (values[i] - origin) / by;
  }
}

static void rescale_field(const scaling *s, int field, double by) {
  const flowfile_header *header = s->dataset->header;
  rescale(s->dataset->field[field], header->points * (1 + header->disturbance), 0, by);
}

static flowfile_status scale_lengths(scaling *s) {
  const flowfile_settings *settings = &s->reading->settings;
  const flowfile_label *x = &s->label[ROLE_X];
  const flowfile_label *y = &s->label[ROLE_Y];
  flowfile *d = s->dataset;
  s->length = given_or_none(settings->length);
  const bool unlike =
      (x->over[0] || x->unit[0]) && (y->over[0] || y->unit[0]) && strcmp(x->over, y->over) != 0;
  if (unlike && d->header->stations > 1 && isnan(settings->x_length)) {
    return FLOWFILE_ASK(s->reading->error, "x_length",
                        "\"%s\" and \"%s\" are in different units; give x_length, the reference "
                        "length in the units of x, and length, the same in the units of y",
                        x->name, y->name);
  }
  const double x_length = isnan(settings->x_length)
                              ? s->length.value / conversion(s, ROLE_X, ROLE_Y)
                              : settings->x_length;
  const double x_origin = isnan(settings->x_origin) ? 0 : settings->x_origin;
  rescale(d->x, d->header->stations, x_origin, x_length);
  rescale(d->axis_x, d->header->axis_points, x_origin, x_length);
  rescale(d->y, d->header->points, isnan(settings->y_origin) ? 0 : settings->y_origin,
          s->length.value);
  return FLOWFILE_OK;
}

/* In the first profile, the faster end if that is a stream, and otherwise the peak. */
static size_t find_reference(const flowfile *d) {
  const double *u = d->field[OWNS_U];
  const size_t last = d->first[1] - 1;
  size_t peak = 0;
  for (size_t i = 1; i <= last; i++) {
    peak = fabs(u[i]) > fabs(u[peak]) ? i : peak;
  }
  const size_t end = fabs(u[last]) >= fabs(u[0]) ? last : 0;
  return fabs(u[end]) >= 0.9 * fabs(u[peak]) ? end : peak;
}

static scale infer(const scaling *s, const char *code, const char *option, double value) {
  flowfile_note(s->reading, code,
                "The reference %s was taken as %.6g, its value in the first profile at y = %.4g. "
                "The job's Mach and Reynolds numbers refer to it; %s= sets another.",
                option, value, s->dataset->y[s->reference], option);
  return (scale){value, "inferred"};
}

static flowfile_status choose_velocity(scaling *s) {
  const flowfile_label *label = &s->label[ROLE_U];
  const double speed = s->dataset->field[OWNS_U][s->reference];
  if (speed < 0) {
    return FLOWFILE_ASK(s->reading->error, "columns",
                        "\"%s\" is %g in the main stream, but the flow must run towards larger x",
                        label->name, speed);
  }
  /* A jet that has decayed is rightly slower than 1; a free stream is not. */
  const bool free_stream = s->reference == s->dataset->first[1] - 1;
  const bool dimensional =
      !isnan(size_of_unit(label)) || speed > 1.25 || (free_stream && fabs(speed - 1) > 0.1);
  if (is_none(s->velocity) && dimensional && speed > 0 && label->over[0] != 'u') {
    s->velocity = infer(s, "velocity-inferred", "velocity", speed);
  } else if (fabs(speed / s->velocity.value - 1) > 0.05) {
    flowfile_note(s->reading, "velocity-not-one",
                  "The first profile reaches %.3g of the reference speed. The job's Mach and "
                  "Reynolds numbers refer to u = 1; velocity= sets another reference.",
                  speed / s->velocity.value);
  }
  return FLOWFILE_OK;
}

/* Beside a dimensionless speed, a value near 1 is dimensionless too. So is one of order 1 in a jet
 * that has mixed since its exit. */
static void choose_state(const scaling *s, int field, scale *chosen) {
  const double *values = s->dataset->field[field];
  if (!values || !is_none(*chosen) || (int)s->reading->derived == ROLE_RHO + field) {
    return;
  }
  const double value = values[s->reference];
  const bool unmixed = fabs(s->dataset->field[OWNS_U][s->reference] - 1) < 0.03;
  if (fabs(s->velocity.value - 1) > 0.25 || fabs(log(value)) > (unmixed ? 0.03 : 2)) {
    *chosen = field == OWNS_T ? infer(s, "temperature-inferred", "temperature", value)
                              : infer(s, "density-inferred", "density", value);
  }
  if (field == OWNS_T && value > 8 && value < 45 && !s->label[ROLE_T].unit[0]) {
    flowfile_note(s->reading, "celsius",
                  "\"%s\" was taken as an absolute temperature. If it is in Celsius, say so with "
                  "columns=T[C]=%s.",
                  s->label[ROLE_T].name, s->label[ROLE_T].name);
  }
}

/* The gas law gives one of T and rho up to a factor, which makes rho T = 1 at the reference. */
static void scale_derived(const scaling *s) {
  double *const *field = s->dataset->field;
  if (s->reading->derived != ROLE_NONE) {
    rescale_field(s, (int)s->reading->derived - ROLE_RHO,
                  field[OWNS_T][s->reference] * field[OWNS_RHO][s->reference]);
  }
}

/* What divides the eddy viscosity. */
static double viscosity_scale(const scaling *s) {
  if (!isnan(s->reading->settings.viscosity)) {
    return s->reading->settings.viscosity;
  }
  double by = s->velocity.value * s->length.value;
  if (!is_none(s->velocity)) { /* beside lengths in millimetres, it is still in SI */
    by *= isnan(size_of_unit(&s->label[ROLE_Y])) ? 1 : size_of_unit(&s->label[ROLE_Y]);
    by *= isnan(size_of_unit(&s->label[ROLE_U])) ? 1 : size_of_unit(&s->label[ROLE_U]);
  }
  return s->reading->dynamic_eddy ? by * s->density.value : by;
}

static flowfile_status scale_eddy_viscosity(const scaling *s) {
  const flowfile *d = s->dataset;
  const char *name = s->label[ROLE_NU_T].name;
  const double by = viscosity_scale(s);
  double *eddy = d->field[FIELD_EDDY];
  double most = 0;
  double reach = 0;
  for (size_t i = 0; i < d->header->points; i++) {
    eddy[i] = fmax(eddy[i], 0) / by;
    if (s->reading->dynamic_eddy && d->field[OWNS_RHO]) {
      eddy[i] /= d->field[OWNS_RHO][i];
    } else if (s->reading->dynamic_eddy && d->field[OWNS_T]) {
      eddy[i] *= d->field[OWNS_T][i];
    }
    most = fmax(most, eddy[i]);
    reach = fmax(reach, fabs(d->y[i]));
  }
  if (isnan(s->reading->settings.viscosity) &&
      (most > 0.1 * reach || text_among(text_of(s->label[ROLE_NU_T].over), "mu nu muinf nuinf"))) {
    return FLOWFILE_ASK(s->reading->error, "viscosity",
                        "the eddy viscosity \"%s\" comes to %g U L, and seems to be over the "
                        "molecular viscosity; if so give the Reynolds number as viscosity, or use "
                        "eddy=none",
                        name, most);
  }
  flowfile_note(s->reading, "eddy-viscosity",
                "The eddy viscosity, up to %.3g U L, acts on the disturbances; flow.eddy_scale "
                "multiplies it, and 0 switches it off.",
                most);
  return FLOWFILE_OK;
}

static bool all_finite(const flowfile *d) {
  bool finite = true;
  for (const double *at = d->x; at < d->x + d->header->stations; at++) {
    finite = finite && isfinite(*at);
  }
  for (const double *at = d->y; at < d->axis_u + d->header->axis_points; at++) {
    finite = finite && isfinite(*at);
  }
  return finite;
}

static void describe(json_t *scales, const char *name, scale one) {
  json_object_set_new(scales, name, json_pack("{sfss}", "value", one.value, "source", one.source));
}

flowfile_status flowfile_scale(flowfile_reading *reading, flowfile *dataset, json_t *scales) {
  scaling s = {reading,
               dataset,
               reading->rows.label,
               .velocity = given_or_none(reading->settings.velocity),
               .temperature = given_or_none(reading->settings.temperature),
               .density = given_or_none(reading->settings.density)};
  FLOWFILE_TRY(scale_lengths(&s));
  if (!reading->disturbance) {
    s.reference = find_reference(dataset);
    FLOWFILE_TRY(choose_velocity(&s));
  }
  for (int field = OWNS_U; field <= OWNS_W; field++) {
    rescale_field(&s, field, s.velocity.value / conversion(&s, ROLE_RHO + field, ROLE_U));
  }
  rescale(dataset->axis_u, dataset->header->axis_points, 0, s.velocity.value);
  if (!reading->disturbance) {
    choose_state(&s, OWNS_T, &s.temperature);
    choose_state(&s, OWNS_RHO, &s.density);
  }
  rescale_field(&s, OWNS_T, s.temperature.value);
  rescale_field(&s, OWNS_RHO, s.density.value);
  scale_derived(&s);
  if (dataset->field[FIELD_EDDY]) {
    FLOWFILE_TRY(scale_eddy_viscosity(&s));
  }
  if (!all_finite(dataset)) {
    return FLOWFILE_REFUSE(reading->error, "the data overflows when divided by its scales");
  }
  if (is_none(s.length) && !is_none(s.velocity)) {
    flowfile_note(reading, "length-unscaled",
                  "Lengths stay in the file's unit, so the job's x, frequency and Reynolds number "
                  "are per that unit; length= gives them in diameters or any other length.");
  }
  describe(scales, "length", s.length);
  describe(scales, "velocity", s.velocity);
  describe(scales, "temperature", s.temperature);
  describe(scales, "density", s.density);
  return FLOWFILE_OK;
}
