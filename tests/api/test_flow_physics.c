/* Flows drawn at random pass the checks untouched, and once disguised they are recovered, asked
 * about or warned of. An argument multiplies the number of trials. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "flowfile/formats/formats.h"
#include "support/model_flows.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int rounds = 8; /* of every kind of flow */
static model_flow flow;

/* How a file differs from its flow. */
typedef struct {
  double offset, speed, v_factor;
  bool upside_down, leftwards;
  int solid;    /* points at rest behind the wall */
  bool doubled; /* every point comes twice, in two planes */
} disguise;

static const disguise plain = {.speed = 1, .v_factor = 1};

typedef struct {
  flowfile *dataset;
  const flowfile *fitted;
  const owns_flow_data *data; /* NULL if it was refused */
  json_t *notes;
  flowfile_error error;
} outcome;

static bool chance(uint64_t *seed, double share) { return model_random(seed, 0, 1) < share; }

static double either_sign(uint64_t *seed) { return chance(seed, 0.5) ? 1 : -1; }

static void write_point(FILE *file, const double *at, const disguise *d) {
  const double up = d->upside_down ? -1 : 1;
  const double along = d->leftwards ? -1 : 1;
  for (int plane = 0; plane <= d->doubled; plane++) {
    fprintf(file, "%.9g,%.12g,%.8g,%.8g,%.8g,%.8g,%d\n", along * at[MODEL_X],
            d->offset + up * at[MODEL_Y], along * d->speed * at[MODEL_U],
            up * d->v_factor * d->speed * at[MODEL_V], d->speed * at[MODEL_W], at[MODEL_T], plane);
  }
}

static outcome fit_text(char *text) {
  outcome made = {0};
  flowfile_source source = {.bytes = text_of(text)};
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = OWNS_FLOW_UPLOAD;
  problem.flow.geometry = flow.geometry;
  problem.flow.mach = flow.mach;
  problem.flow.reynolds = 500;
  const flowfile_job job = {problem.flow, problem.gas, NAN, NAN};
  if (flowfile_parse(&source, NULL, &made.dataset, &made.error) == FLOWFILE_OK &&
      flowfile_fit(made.dataset, &job, &made.fitted, &made.notes, &made.error) == FLOWFILE_OK) {
    assert_int_equal(flowfile_as_mean(made.fitted, &made.data, NULL), FLOWFILE_OK);
  }
  free(text);
  return made;
}

static outcome fit(const disguise *d) {
  char *text = NULL;
  size_t size = 0;
  FILE *file = open_memstream(&text, &size);
  fputs("x,y,u,v,w,T,z\n", file);
  for (int k = 0; k < flow.stations; k++) {
    const double *first = flow.at[k][0];
    const double spacing = flow.at[k][1][MODEL_Y] - first[MODEL_Y];
    for (int i = 1; i <= d->solid; i++) {
      const double still[MODEL_COLUMNS] = {
          first[MODEL_X], first[MODEL_Y] - i * spacing, [MODEL_T] = first[MODEL_T]};
      write_point(file, still, d);
    }
    for (int i = 0; i < flow.points; i++) {
      write_point(file, flow.at[k][i], d);
    }
  }
  fclose(file);
  return fit_text(text);
}

/* The message of the first note, of this code if one is given; or NULL. */
static const char *note(const outcome *o, const char *code, bool is_doubt) {
  for (size_t i = 0; i < json_array_size(o->notes); i++) {
    const json_t *one = json_array_get(o->notes, i);
    if (json_is_true(json_object_get(one, "doubt")) == is_doubt &&
        (!code || strcmp(json_string_value(json_object_get(one, "code")), code) == 0)) {
      return json_string_value(json_object_get(one, "message"));
    }
  }
  return NULL;
}

static const char *doubt(const outcome *o, const char *code) { return note(o, code, true); }

/* Releases the outcome, and counts it as a failure unless it is good. */
static int judge(outcome *o, bool good, int trial, double noise, const disguise *d) {
  if (!good) {
    print_error("trial %d: kind %d, %d x %d, centres %d, sides %d, noise %.2g; offset %.3g, speed "
                "%.3g, v %.3g, upside down %d, solid %d: %s\n",
                trial, flow.kind, flow.stations, flow.points, flow.centres, flow.both_sides, noise,
                d->offset, d->speed, d->v_factor, d->upside_down, d->solid,
                o->data ? doubt(o, NULL) : o->error.message);
  }
  json_decref(o->notes);
  flowfile_destroy(o->dataset);
  return !good;
}

typedef struct {
  double y, speed, v;
} errors;

/* Points are matched from the top, since some may have been added below. A wall that the file's
 * points lie on may stay where it is. */
static errors compare(const outcome *o, const disguise *d) {
  errors found = {0};
  const owns_flow_data *data = o->data;
  const bool may_stay = flow.geometry == OWNS_GEOMETRY_FREE ||
                        (note(o, "wall-position", false) && !doubt(o, "wall-position"));
  assert_int_equal(data->stations, flow.stations);
  double v_size = 1e-300;
  for (int k = 0; k < flow.stations; k++) {
    for (int i = flow.points / 4; i < flow.points; i++) {
      const size_t j = data->first[k + 1] - (size_t)(flow.points - i);
      const double *at = flow.at[k][i];
      assert_true(fabs(data->x[k] / at[MODEL_X] - 1) < 1e-8);
      found.y = fmax(found.y, fabs(data->y[j] - (may_stay ? d->offset : 0) - at[MODEL_Y]));
      found.speed = fmax(found.speed, hypot(data->u[j] - at[MODEL_U], data->w[j] - at[MODEL_W]));
      found.v = fmax(found.v, fabs(data->v[j] - at[MODEL_V]));
      v_size = fmax(v_size, fabs(at[MODEL_V]));
    }
  }
  found.v = flow.stations > 1 ? found.v / v_size : 0;
  return found;
}

/* Half are clean, and the rest have up to 1% of noise. */
static double draw(int trial, uint64_t *seed) {
  *seed = (uint64_t)trial * 0x9E3779B97F4A7C15U + *seed;
  model_draw(&flow, trial % MODEL_KINDS, seed);
  model_tabulate(&flow, seed);
  const double noise = chance(seed, 0.5) ? pow(10, model_random(seed, -4, -2)) : 0;
  model_add_noise(&flow, noise, seed);
  return noise;
}

static void sound_flows_are_untouched(void **state) {
  (void)state;
  int failures = 0;
  for (int trial = 0; trial < 2 * rounds * MODEL_KINDS; trial++) {
    uint64_t seed = 1;
    const double noise = draw(trial, &seed);
    outcome o = fit(&plain);
    const bool good =
        o.data && o.fitted == o.dataset && !doubt(&o, NULL) && compare(&o, &plain).speed < 1e-7;
    failures += judge(&o, good, trial, noise, &plain);
  }
  assert_int_equal(failures, 0);
}

/* What has one reading in clean data, and so must be mended. */
static bool is_plain_to_see(const disguise *d) {
  const bool steady = flow.kind != MODEL_ACCELERATED && flow.kind != MODEL_SWEPT;
  const bool stream =
      flow.kind < MODEL_WALL_JET || flow.kind == MODEL_WAKE || flow.kind == MODEL_MIXING;
  const bool one_side = flow.geometry == OWNS_GEOMETRY_AXISYMMETRIC && !flow.both_sides;
  return (d->speed == 1 || (steady && stream)) && (d->offset == 0 || !one_side) &&
         !(flow.kind == MODEL_TURBULENT && (flow.centres || d->upside_down));
}

static disguise draw_disguise(uint64_t *seed) {
  const bool wall = flow.geometry == OWNS_GEOMETRY_WALL;
  disguise d = plain;
  d.offset = chance(seed, 0.6) ? either_sign(seed) * pow(10, model_random(seed, -1.7, 2)) : 0;
  d.speed = chance(seed, 0.3) ? 1 + either_sign(seed) * model_random(seed, 0.03, 0.09) : 1;
  const double whole = d.speed * hypot(1, flow.at[0][flow.points - 1][MODEL_W]);
  if (flow.kind == MODEL_WALL_JET || flow.kind == MODEL_COAXIAL || fabs(whole - 1) < 0.02) {
    d.speed = 1; /* nothing in them is known to be 1, or their whole speed would be */
  }
  const double cells =
      (flow.at[0][0][MODEL_Y] + d.offset) / (flow.at[0][1][MODEL_Y] - flow.at[0][0][MODEL_Y]);
  if (!is_plain_to_see(&d) && cells > -0.2 && cells < 0.8) {
    d.offset = 0; /* such a grid would be a sound one of another flow */
  }
  /* The turbulent layers do not resolve their sublayers, and so say little about v. */
  d.v_factor = chance(seed, 0.3) && flow.kind != MODEL_TURBULENT ? -1 : 1;
  d.upside_down = wall && chance(seed, 0.3) && (flow.kind != MODEL_TURBULENT || fabs(d.offset) > 1);
  d.leftwards = chance(seed, 0.2);
  d.solid = wall && chance(seed, 0.2) ? (int)model_random(seed, 2, 8) : 0;
  d.doubled = chance(seed, 0.2);
  return d;
}

static void disguised_flows_are_recovered_or_named(void **state) {
  (void)state;
  int failures = 0;
  for (int trial = 0; trial < 3 * rounds * MODEL_KINDS; trial++) {
    uint64_t seed = 2;
    const double noise = draw(trial, &seed);
    const disguise d = draw_disguise(&seed);
    outcome o = fit(&d);
    const bool strict = noise == 0 && is_plain_to_see(&d);
    bool good = !strict && o.error.option[0] != '\0' && strstr(o.error.message, o.error.option);
    if (o.data) {
      /* A fault that is no larger than the noise cannot be seen. */
      const errors e = compare(&o, &d);
      const bool wall = flow.geometry == OWNS_GEOMETRY_WALL;
      const bool placed = e.y < (wall ? 0.005 : 0.07) + 12 * noise;
      const bool scaled = e.speed < 0.003 + 5 * noise;
      const bool signed_right = e.v < 0.15 || noise > 3e-4;
      good =
          (placed || (!strict && doubt(&o, wall ? "wall-position" : "axis-position"))) &&
          (scaled || (!strict && (doubt(&o, "free-stream") || doubt(&o, "velocity-inferred")))) &&
          (signed_right || (!strict && (!placed || !scaled)));
    }
    failures += judge(&o, good, trial, noise, &d);
  }
  assert_int_equal(failures, 0);
}

static void a_v_of_the_wrong_size_is_named(void **state) {
  (void)state;
  int failures = 0;
  for (int trial = 0; trial < rounds * MODEL_KINDS; trial++) {
    uint64_t seed = 3 + (uint64_t)trial * 0x9E3779B97F4A7C15U;
    model_draw(&flow, trial % MODEL_KINDS, &seed);
    flow.stations += flow.stations == 1 ? 8 : 0;
    model_tabulate(&flow, &seed);
    disguise d = plain;
    d.v_factor = either_sign(&seed) * pow(10, either_sign(&seed) * model_random(&seed, 0.35, 3));
    d.v_factor *= !chance(&seed, 0.1);
    outcome o = fit(&d);
    const char *said = o.data ? doubt(&o, "v-continuity") : o.error.message;
    failures += judge(&o, said && strstr(said, "v=continuity"), trial, 0, &d);
  }
  assert_int_equal(failures, 0);
}

/* The profile's own points must come back: they are those with no error from the straight lines. */
static void a_resampled_profile_gets_its_points_back(void **state) {
  (void)state;
  int failures = 0;
  for (int trial = 0; trial < rounds * MODEL_KINDS; trial++) {
    uint64_t seed = 4 + (uint64_t)trial * 0x9E3779B97F4A7C15U;
    model_draw(&flow, trial % MODEL_KINDS, &seed);
    flow.stations = 1;
    flow.centres = false;
    model_tabulate(&flow, &seed);
    const double low = flow.at[0][0][MODEL_Y];
    const double high = flow.at[0][flow.points - 1][MODEL_Y];
    const int samples = (int)(flow.points * model_random(&seed, 12, 40));
    const int digits = (int)model_random(&seed, 6, 12);
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    const bool fixed = chance(&seed, 0.5);
    fputs("y,u,T\n", file);
    for (int j = 0, i = 0; j <= samples; j++) {
      const double y = low + (high - low) * j / samples;
      i += i + 2 < flow.points && flow.at[0][i + 1][MODEL_Y] < y;
      const double *a = flow.at[0][i];
      const double *b = flow.at[0][i + 1];
      const double t = (y - a[MODEL_Y]) / (b[MODEL_Y] - a[MODEL_Y]);
      fprintf(file, fixed ? "%.*f,%.*f,%.*f\n" : "%.*g,%.*g,%.*g\n", digits, y, digits,
              a[MODEL_U] + t * (b[MODEL_U] - a[MODEL_U]), digits,
              a[MODEL_T] + t * (b[MODEL_T] - a[MODEL_T]));
    }
    fclose(file);
    outcome o = fit_text(text);
    bool good = o.data && doubt(&o, "resampled") && (double)o.data->first[1] < 1.3 * flow.points;
    for (int i = 1; good && i + 1 < flow.points; i++) {
      double(*at)[MODEL_COLUMNS] = flow.at[0] + i;
      const double spacing = at[1][MODEL_Y] - at[0][MODEL_Y];
      const double share = spacing / (at[1][MODEL_Y] - at[-1][MODEL_Y]);
      const double bend = at[0][MODEL_U] - share * at[-1][MODEL_U] - (1 - share) * at[1][MODEL_U];
      double nearest = INFINITY;
      for (size_t j = 0; j < o.data->first[1]; j++) {
        nearest = fmin(nearest, fabs(o.data->y[j] - at[0][MODEL_Y]));
      }
      good = fabs(bend) * fmin(1, nearest / spacing) < 1e-4;
    }
    failures += judge(&o, good, trial, 0, &plain);
  }
  assert_int_equal(failures, 0);
}

/* Level, jagged, tiny and vast tables get an answer or a message, and their notes are sound. */
static void nonsense_breaks_nothing(void **state) {
  (void)state;
  static const double sizes[] = {1, 1, 1, 0, -1, 300, 1e-300, 1e19};
  uint64_t seed = 5;
  for (int trial = 0; trial < 100 * rounds; trial++) {
    double size[MODEL_COLUMNS];
    for (int column = 0; column < MODEL_COLUMNS; column++) {
      size[column] = sizes[(int)model_random(&seed, 0, column == MODEL_T ? 3 : 8)];
    }
    model_draw(&flow, trial % MODEL_KINDS, &seed);
    flow.stations = (int)model_random(&seed, 1, 7);
    flow.points = (int)model_random(&seed, 4, chance(&seed, 0.5) ? 8 : 60);
    model_tabulate(&flow, &seed);
    const double jagged = chance(&seed, 0.5) ? model_random(&seed, 0, 1) : 0;
    for (int k = 0; k < flow.stations * flow.points; k++) {
      double *at = flow.at[k / flow.points][k % flow.points];
      at[MODEL_U] = chance(&seed, jagged) ? floor(model_random(&seed, -0.2, 2)) : at[MODEL_U];
      for (int column = 0; column < MODEL_COLUMNS; column++) {
        at[column] *= size[column];
      }
    }
    flow.geometry = (owns_geometry)model_random(&seed, 0, 3);
    const disguise d = draw_disguise(&seed);
    outcome o = fit(&d);
    const bool good = o.data ? json_is_array(o.notes) && isfinite(o.data->y[0] + o.data->u[0])
                             : o.error.message[0] != '\0' && !strstr(o.error.message, "memory");
    assert_int_equal(judge(&o, good, trial, jagged, &d), 0);
  }
}

int main(int argc, char **argv) {
  rounds *= argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sound_flows_are_untouched),
      cmocka_unit_test(disguised_flows_are_recovered_or_named),
      cmocka_unit_test(a_v_of_the_wrong_size_is_named),
      cmocka_unit_test(a_resampled_profile_gets_its_points_back),
      cmocka_unit_test(nonsense_breaks_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
