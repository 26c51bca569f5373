/* Reference scales: given, or else taken from the data and reported. */
#include "flowfile/shape.h"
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
  shape_stream stream;         /* the flow there, as the file has it */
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
               {"km km/s", 1e3},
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

double flowfile_y_unit(const flowfile_reading *reading) {
  const flowfile_settings *settings = &reading->settings;
  const flowfile_label *label = reading->rows.label;
  const double ratio = isnan(settings->x_length)
                           ? size_of_unit(&label[ROLE_Y]) / size_of_unit(&label[ROLE_X])
                           : settings->x_length / given_or_none(settings->length).value;
  return isnan(ratio) ? 1 : ratio;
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
  const bool convertible = !isnan(size_of_unit(x) / size_of_unit(y));
  const bool unlike = (x->over[0] || x->unit[0]) && (y->over[0] || y->unit[0]) &&
                      (strcmp(x->over, y->over) != 0 ||
                       (!convertible && !x->over[0] && strcmp(x->unit, y->unit) != 0));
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
static void find_reference(scaling *s) {
  const flowfile *d = s->dataset;
  const double *u = d->field[OWNS_U];
  const size_t last = d->first[1] - 1;
  size_t peak = 0;
  for (size_t i = 1; i <= last; i++) {
    peak = fabs(u[i]) > fabs(u[peak]) ? i : peak;
  }
  const size_t end = fabs(u[last]) >= fabs(u[0]) ? last : 0;
  if (fabs(u[end]) >= 0.9 * fabs(u[peak])) {
    s->reference = end;
    s->stream = shape_stream_at(d, 0, end == last);
    s->stream.w *= conversion(s, ROLE_W, ROLE_U);
  } else {
    s->reference = peak;
    s->stream = (shape_stream){.y = d->y[peak],
                               .u = u[peak],
                               .T = d->field[OWNS_T] ? d->field[OWNS_T][peak] : 1,
                               .rho = d->field[OWNS_RHO] ? d->field[OWNS_RHO][peak] : 1};
  }
}

static scale infer(const scaling *s, const char *code, const char *option, double value) {
  flowfile_note(s->reading, code,
                "The reference %s was taken as %.6g, its value in the first profile at y = %.4g. "
                "The job's Mach and Reynolds numbers refer to it; %s= sets another.",
                option, value, s->stream.y, option);
  return (scale){value, "inferred"};
}

/* A swept stream that changes along x has no one whole speed, and is commonly scaled by u. */
static scale infer_swept(const scaling *s, const char *code, double whole) {
  const size_t last = s->dataset->header->stations - 1;
  const shape_stream later = shape_stream_at(s->dataset, last, s->reference > 0);
  const bool by_u = fabs(later.u - s->stream.u) > 0.02 * whole + later.doubt + s->stream.doubt;
  static const char *const names[] = {"the whole speed", "u alone"};
  flowfile_doubt(
      s->reading, code,
      "The flow is swept. The reference velocity was taken as %.6g, %s in the first "
      "profile at y = %.4g, and the job's Mach and Reynolds numbers refer to it. If they "
      "refer to %s, the answer is far off: give velocity=%.6g.",
      by_u ? s->stream.u : whole, names[by_u], s->stream.y, names[!by_u],
      by_u ? whole : s->stream.u);
  return (scale){by_u ? s->stream.u : whole, "inferred"};
}

/* A speed of order 1 may be scaled already, by some other stream. */
static scale infer_velocity(const scaling *s) {
  static const char code[] = "velocity-inferred";
  const double whole = hypot(s->stream.u, s->stream.w);
  if (whole > 1.005 * s->stream.u) {
    return infer_swept(s, code, whole);
  }
  const scale chosen = infer(s, code, "velocity", s->stream.u);
  if (fabs(log(chosen.value)) < 1 && !s->label[ROLE_U].unit[0]) {
    flowfile_mark_doubt(s->reading, code);
  }
  return chosen;
}

static flowfile_status choose_velocity(scaling *s) {
  const flowfile_label *label = &s->label[ROLE_U];
  if (s->stream.u < 0) {
    return FLOWFILE_ASK(s->reading->error, "flip",
                        "\"%s\" is %g in the main stream, but the flow must run towards larger x; "
                        "flip=x turns it round",
                        label->name, s->stream.u);
  }
  const double speed =
      shape_unit_speed(s->stream.u / s->velocity.value, s->stream.w / s->velocity.value);
  /* A jet that has decayed is rightly slower than 1; a free stream is not. */
  const bool free_stream = s->reference == s->dataset->first[1] - 1;
  const bool dimensional =
      !isnan(size_of_unit(label)) || speed > 1.25 || (free_stream && fabs(speed - 1) > 0.1);
  /* u_tau and the like are no reference speeds, whatever the name says. */
  const bool scaled = label->over[0] == 'u' && speed < 5;
  if (is_none(s->velocity) && dimensional && s->stream.u > 0 && !scaled) {
    s->velocity = infer_velocity(s);
  } else if (fabs(speed - 1) > 0.05) {
    flowfile_note(s->reading, "velocity-not-one",
                  "The first profile reaches %.3g of the reference speed. The job's Mach and "
                  "Reynolds numbers refer to u = 1; velocity= sets another reference.",
                  speed);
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
  const double value = field == OWNS_T ? s->stream.T : s->stream.rho;
  const double speed =
      shape_unit_speed(s->stream.u / s->velocity.value, s->stream.w / s->velocity.value);
  const bool unmixed = fabs(speed - 1) < 0.03;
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
  if (s->reading->derived != ROLE_NONE) {
    rescale_field(s, (int)s->reading->derived - ROLE_RHO,
                  s->stream.T / s->temperature.value * s->stream.rho / s->density.value);
  }
}

/* Beside lengths in millimetres, a viscosity or a rate is still in SI. */
static double in_si(const scaling *s, flowfile_role role) {
  const double size = size_of_unit(&s->label[role]);
  return is_none(s->velocity) || isnan(size) ? 1 : size;
}

/* What divides the eddy viscosity. */
static double viscosity_scale(const scaling *s) {
  if (!isnan(s->reading->settings.viscosity)) {
    return s->reading->settings.viscosity;
  }
  const double by = s->velocity.value * s->length.value * in_si(s, ROLE_Y) * in_si(s, ROLE_U);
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

/* The speed whose square divides a column of turbulence: with no unit of its own, it has u's. */
static double turbulent_speed(const scaling *s, const flowfile_label *label) {
  if (label->over[0] && !s->label[ROLE_U].over[0]) {
    return 1;
  }
  flowfile_label length = *label; /* "mm" of "mm2/s2" */
  length.unit[strcspn(length.unit, "2/")] = '\0';
  const double size = size_of_unit(&length);
  return s->velocity.value * (isnan(size) ? 1 : in_si(s, ROLE_U) / size);
}

/* Returns why the column cannot be scaled, or NULL. */
static const char *scale_turbulence(const scaling *s, int field) {
  const flowfile_label *label = &s->label[flowfile_field_role(field)];
  const bool has_rate = field == FIELD_EPSILON || field == FIELD_OMEGA;
  if (label->unit[0] && s->label[ROLE_U].over[0]) {
    return "it has a unit, and u is a ratio";
  }
  if (has_rate && label->over[0] && !s->label[ROLE_U].over[0] && !is_none(s->velocity)) {
    return "it is a ratio, and u is not";
  }
  const double speed = turbulent_speed(s, label);
  const double rate = s->velocity.value * in_si(s, ROLE_U) / (s->length.value * in_si(s, ROLE_Y));
  rescale_field(s, field, (field == FIELD_OMEGA ? 1 : speed * speed) * (has_rate ? rate : 1));
  const double *values = s->dataset->field[field];
  for (size_t i = 0; i < s->dataset->header->points; i++) {
    if (!(fabs(values[i]) < (has_rate ? INFINITY : 1))) {
      return "it exceeds the square of the reference speed, so it cannot be in the units of u";
    }
  }
  return NULL;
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

/* With what the file says of the column: its unit, or what it is already divided by. */
static void describe(json_t *scales, const char *name, scale one, const flowfile_label *label) {
  json_object_set_new(scales, name,
                      json_pack("{sfss ss* ss*}", "value", one.value, "source", one.source, "unit",
                                label->unit[0] ? label->unit : NULL, "over",
                                label->over[0] ? label->over : NULL));
}

static void describe_length(const scaling *s, json_t *scales) {
  const flowfile_label *label = &s->label[ROLE_Y];
  if (!label->unit[0] && !label->over[0] && isnan(s->reading->settings.x_length)) {
    label = &s->label[ROLE_X];
  }
  describe(scales, "length", s->length, label);
  const double metres = s->length.value * size_of_unit(label);
  if (isnormal(metres) && !label->over[0]) {
    json_object_set_new(json_object_get(scales, "length"), "metres", json_real(metres));
  }
}

/* A derived column has the label of its source. A job's gas turns a derived T into kelvin. */
static void describe_state(const scaling *s, json_t *scales) {
  static const flowfile_label blank;
  const flowfile_role derived = s->reading->derived;
  describe(scales, "temperature", s->temperature, derived == ROLE_T ? &blank : &s->label[ROLE_T]);
  describe(scales, "density", s->density, derived == ROLE_RHO ? &blank : &s->label[ROLE_RHO]);
  if (derived == ROLE_T && is_none(s->temperature)) {
    const bool from_pressure = s->label[ROLE_T].role == ROLE_P;
    json_object_set_new(json_object_get(scales, "temperature"),
                        from_pressure ? "pressure_over_density" : "internal_energy",
                        json_real(s->stream.T));
  }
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
    find_reference(&s);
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
  for (int field = FIELD_UV; field < FIELDS; field++) {
    const char *fault = dataset->field[field] ? scale_turbulence(&s, field) : NULL;
    if (fault) {
      flowfile_leave_out(reading, flowfile_field_role(field), fault);
      flowfile_remove_field(dataset, field);
    }
  }
  if (!all_finite(dataset)) {
    return FLOWFILE_REFUSE(reading->error, "the data overflows when divided by its scales");
  }
  if (is_none(s.length) && !is_none(s.velocity)) {
    flowfile_note(reading, "length-unscaled",
                  "Lengths stay in the file's unit, so the job's x, frequency and Reynolds number "
                  "are per that unit; length= gives them in diameters or any other length.");
  }
  describe_length(&s, scales);
  describe(scales, "velocity", s.velocity, &s.label[ROLE_U]);
  describe_state(&s, scales);
  return FLOWFILE_OK;
}
