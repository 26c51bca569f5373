#include "sweep/member.h"

#include "job/spec.h"
#include "support/names.h"
#include "support/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const member_state_names[] = {"pending", "succeeded", "failed", "cancelled", NULL};
const char *const member_condition_names[] = {"omega", "F", "strouhal", "frequency",
                                              "beta",  "m", "reynolds", NULL};

static double entry(const json_t *list, size_t k) { return number_in(json_array_get(list, k)); }

static bool is(const json_t *result, const char *key, const char *value) {
  const char *text = json_string_value(json_object_get(result, key));
  return text != NULL && strcmp(text, value) == 0;
}

/* ---- Neutral points ---- */

static void add_neutral(study_member *member, double x, bool growth_begins) {
  if (member->neutral_count < MEMBER_MAX_NEUTRAL && isfinite(x)) {
    member->neutral[member->neutral_count++] = (neutral_point){x, growth_begins ? 1 : 2};
  }
}

static double zero_between(double x0, double rate0, double x1, double rate1) {
  return x0 + (x1 - x0) * rate0 / (rate0 - rate1);
}

/* Local theory has its own growth rate at each station. */
static void find_neutral_modes(study_member *member, const json_t *x, const json_t *alpha_i) {
  for (size_t k = 1; k < json_array_size(x); k++) {
    const double before = entry(alpha_i, k - 1), here = entry(alpha_i, k);
    if ((before < 0) != (here < 0)) {
      add_neutral(member, zero_between(entry(x, k - 1), before, entry(x, k), here),
                  (here < 0) == (entry(x, k) > entry(x, k - 1)));
    }
  }
}

/* The vertex of the parabola through log u_max at station k and its neighbours. */
static double vertex(const json_t *x, const json_t *u_max, size_t k) {
  double middle[2], rate[2];
  for (size_t side = 0; side < 2; side++) {
    const double from = entry(x, k + side - 1), to = entry(x, k + side);
    middle[side] = (from + to) / 2;
    rate[side] = log(entry(u_max, k + side) / entry(u_max, k + side - 1)) / (to - from);
  }
  return zero_between(middle[0], rate[0], middle[1], rate[1]);
}

/* A march's amplitude ripples where waves interfere, most of all once the main one has died away.
 * So a turn counts when the amplitude has since changed by 1% of its peak so far, or by a factor of
 * e; a rise from far below the peak counts only as the first turn, and once it is back to 0.3% of
 * that or has reached N = 4. The first must also be clear of the inlet's own amplitude. */
static void find_neutral_turns(study_member *member, const json_t *x, const json_t *u_max) {
  size_t lowest = 0, highest = 0;
  int trend = 0;
  double peak = entry(u_max, 0);
  for (size_t k = 1; k < json_array_size(x); k++) {
    const double here = entry(u_max, k);
    peak = fmax(peak, here);
    lowest = here <= entry(u_max, lowest) ? k : lowest;
    highest = here >= entry(u_max, highest) ? k : highest;
    const double low = entry(u_max, lowest), high = entry(u_max, highest);
    const bool stands_out = here > exp(4) * low || (here > exp(1) * low && here > 0.003 * peak);
    const bool rises =
        trend <= 0 && (here - low > 0.01 * peak || (stands_out && member->neutral_count == 0));
    const bool falls = trend >= 0 && (high - here > 0.01 * peak || high > exp(1) * here);
    if (rises || falls) {
      const size_t turn = rises ? lowest : highest;
      if (turn > 0 && (trend != 0 || fabs(entry(u_max, turn) - entry(u_max, 0)) > 0.002 * peak)) {
        add_neutral(member, vertex(x, u_max, turn), rises);
      }
      trend = rises ? 1 : -1;
      lowest = highest = k;
    }
  }
}

/* ---- Reading a result ---- */

static bool read_curve(study_member *member, const json_t *result) {
  const json_t *x = json_object_get(result, "x"), *n = json_object_get(result, "n_factor");
  const size_t stations = json_array_size(x);
  if (!is(result, "analysis", "march") || stations < 2 || json_array_size(n) != stations) {
    return true;
  }
  const size_t kept = stations < MEMBER_MAX_STATIONS ? stations : MEMBER_MAX_STATIONS;
  member->x = calloc(2 * kept, sizeof *member->x);
  if (member->x == NULL) {
    return false;
  }
  member->n = member->x + kept;
  member->stations = kept;
  for (size_t k = 0; k < kept; k++) {
    const size_t station = (k * (stations - 1) + (kept - 1) / 2) / (kept - 1);
    member->x[k] = entry(x, station);
    member->n[k] = entry(n, station);
  }
  for (size_t k = 0; k < stations; k++) {
    if (k == 0 || entry(n, k) > member->max_n) {
      member->max_n = entry(n, k);
      member->max_x = entry(x, k);
    }
  }
  if (is(result, "method", "lst")) {
    find_neutral_modes(member, x, json_object_get(json_object_get(result, "alpha"), "im"));
  } else {
    find_neutral_turns(member, x, json_object_get(result, "u_max"));
  }
  return true;
}

/* The output if it has an error of its own, and otherwise the whole result. A resolvent's outputs
 * have none, nor have those that an earlier release stored. */
static const json_t *verdict_on(const json_t *output, const json_t *result) {
  return json_is_number(json_object_get(output, "error_estimate")) ? output : result;
}

static void read_set(study_member *member, const json_t *points, const json_t *result) {
  const json_t *levels = json_object_get(points, "level");
  const json_t *judged = verdict_on(points, result);
  const int variable =
      names_find(job_variable_names, json_string_value(json_object_get(points, "variable")));
  member->sets[member->set_count++] = (member_set){
      member->observer_count, json_array_size(levels), variable < 0 ? OWNS_P : variable,
      json_is_true(json_object_get(judged, "tolerance_met")),
      number_in(json_object_get(judged, "error_estimate"))};
  for (size_t k = 0; k < json_array_size(levels); k++) {
    const bool silent = entry(json_object_get(points, "re"), k) == 0 &&
                        entry(json_object_get(points, "im"), k) == 0;
    member->observers[member->observer_count++] =
        (member_observer){(float)entry(json_object_get(points, "x"), k),
                          (float)entry(json_object_get(points, "y"), k),
                          (float)entry(json_object_get(points, "angle"), k),
                          silent ? -INFINITY : (float)entry(levels, k),
                          (float)entry(json_object_get(points, "errors"), k)};
  }
}

static bool read_observers(study_member *member, const json_t *result) {
  const json_t *sets = json_object_get(result, "observers");
  const size_t set_count = json_array_size(sets);
  size_t count = 0;
  for (size_t set = 0; set < set_count; set++) {
    count += json_array_size(json_object_get(json_array_get(sets, set), "level"));
  }
  if (count == 0 || count > OWNS_MAX_OBSERVERS) {
    return true;
  }
  member->observers = calloc(count, sizeof *member->observers);
  member->sets = calloc(set_count, sizeof *member->sets);
  if (member->observers == NULL || member->sets == NULL) {
    return false;
  }
  for (size_t set = 0; set < set_count; set++) {
    read_set(member, json_array_get(sets, set), result);
  }
  return true;
}

static json_t *summarise(const json_t *result, const json_t *amplitude) {
  const json_t *warnings = json_object_get(result, "warnings");
  json_t *codes = json_array();
  for (size_t k = 0; k < json_array_size(warnings); k++) {
    codes = list_append(codes, json_copy(json_object_get(json_array_get(warnings, k), "code")));
  }
  return json_pack(
      "{sO? sO? sO? s{sO? sO?} so sO? sO?}", "method", json_object_get(result, "method"),
      "error_estimate", json_object_get(result, "error_estimate"), "tolerance_met",
      json_object_get(result, "tolerance_met"), "amplitude", "error_estimate",
      json_object_get(amplitude, "error_estimate"), "tolerance_met",
      json_object_get(amplitude, "tolerance_met"), "warnings", codes, "inlet_alpha",
      json_object_get(result, "inlet_alpha"), "gains", json_object_get(result, "gains"));
}

bool member_read(study_member *member, const json_t *result) {
  const json_t *conditions = json_object_get(result, "conditions");
  for (int k = 0; k < MEMBER_CONDITIONS; k++) {
    member->conditions[k] = number_in(json_object_get(conditions, member_condition_names[k]));
  }
  member->state = MEMBER_SUCCEEDED;
  member->warned = json_array_size(json_object_get(result, "warnings")) > 0;
  member->lacks_w = json_is_false(json_object_get(conditions, "has_w"));
  const json_t *amplitude = verdict_on(json_object_get(result, "amplitude"), result);
  member->amplitude_missed = json_is_number(json_object_get(amplitude, "error_estimate")) &&
                             json_is_false(json_object_get(amplitude, "tolerance_met"));
  member->summary = summarise(result, amplitude);
  return member->summary != NULL && read_curve(member, result) && read_observers(member, result);
}

void member_clear(study_member *member) {
  json_decref(member->summary);
  free(member->x);
  free(member->observers);
  free(member->sets);
  *member = (study_member){0};
}

static json_t *coordinate(float value) { return number_json(number_round(value, FLT_DIG)); }

json_t *member_positions(const study_member *member, size_t set) {
  const member_observer *points = member->observers + member->sets[set].first;
  json_t *x = json_array(), *y = json_array(), *angle = json_array();
  for (size_t k = 0; k < member->sets[set].points; k++) {
    x = list_append(x, coordinate(points[k].x));
    y = list_append(y, coordinate(points[k].y));
    angle = list_append(angle, coordinate(points[k].angle));
  }
  return json_pack("{so so so}", "x", x, "y", y, "angle", angle);
}

/* ---- The N-factor between stations ---- */

static double secant(const study_member *member, size_t k) {
  return (member->n[k + 1] - member->n[k]) / (member->x[k + 1] - member->x[k]);
}

/* The slope of the parabola through three stations, limited so that the curve cannot overshoot
 * where N leaves zero (Steffen 1990). */
static double slope(const study_member *member, size_t k) {
  if (k == 0 || k + 1 == member->stations) {
    return secant(member, k == 0 ? 0 : k - 1);
  }
  const double *x = member->x, left = secant(member, k - 1), right = secant(member, k);
  const double parabola =
      (left * (x[k + 1] - x[k]) + right * (x[k] - x[k - 1])) / (x[k + 1] - x[k - 1]);
  if (left * right <= 0) {
    return 0;
  }
  return copysign(fmin(fabs(parabola), 2 * fmin(fabs(left), fabs(right))), left);
}

/* Hermite's cubic, a fraction t of the way along step k. */
static double along_step(const study_member *member, size_t k, double t) {
  const double step = member->x[k + 1] - member->x[k], rise = member->n[k + 1] - member->n[k];
  const double start = step * slope(member, k) - rise, end = step * slope(member, k + 1) - rise;
  return member->n[k] + t * (rise + (1 - t) * ((1 - t) * start - t * end));
}

double member_n_at(const study_member *member, double x) {
  if (member->stations == 0) {
    return NAN;
  }
  size_t low = 0, high = member->stations - 1;
  const double span = member->x[high] - member->x[low], fraction = (x - member->x[low]) / span;
  if (!(fraction >= -1e-9 && fraction <= 1 + 1e-9)) {
    return NAN;
  }
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *((x - member->x[middle]) * span >= 0 ? &low : &high) = middle;
  }
  return along_step(member, low, (x - member->x[low]) / (member->x[high] - member->x[low]));
}

double member_reaches(const study_member *member, double n) {
  for (size_t k = 0; member->max_n >= n && k + 1 < member->stations; k++) {
    if (member->n[k + 1] >= n) {
      double low = 0, high = 1;
      while (high - low > 1e-10) {
        *(along_step(member, k, (low + high) / 2) < n ? &low : &high) = (low + high) / 2;
      }
      return member->x[k] + high * (member->x[k + 1] - member->x[k]);
    }
  }
  /* Thinning may have taken the very peak. */
  return member->stations > 0 && member->max_n >= n ? member->max_x : NAN;
}
