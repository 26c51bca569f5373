/* A program written against the first release of owns.h, which fills structs by position. It must
 * never need an edit. It prints what it finds, as JSON. */
#include <owns.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static bool count_station(void *user, int field, const owns_station *station) {
  *(size_t *)user += field == 0 && station->values != NULL;
  return true;
}

static bool begin_again(void *user, int field, size_t points, const double *y) {
  *(size_t *)user = 0;
  return field == 0 && y[0] < y[points - 1];
}

/* The speed at one row of a table. */
static double speed_in_a_table(const owns_gas *gas) {
  const double x = 0, y[] = {0, 1, 2, 3, 4}, u[] = {0, 0.25, 0.5, 0.75, 1}, at = 3;
  const size_t first[] = {0, 5};
  const owns_flow_data data = {1, &x, first, y, u, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL};
  const owns_flow_spec spec = {
      .type = OWNS_FLOW_UPLOAD, .mach = 0.1, .reynolds = 100, .wall_temperature = 1, .data = &data};
  double values[OWNS_P] = {0};
  owns_flow *flow;
  if (owns_flow_create(&spec, gas, &flow, NULL) == OWNS_OK) {
    owns_flow_sample(flow, x, 1, &at, values, NULL);
  }
  owns_flow_destroy(flow);
  return values[OWNS_U];
}

int main(void) {
  struct {
    owns_problem problem;
    char after[8];
  } held;
  memcpy(held.after, "intact", sizeof "intact");
  owns_problem *problem = &held.problem;
  owns_problem_init(problem);

  const owns_probe probes[] = {{OWNS_U, 1}, {OWNS_P, 0}};
  const owns_observer observers[] = {{OWNS_U, 700, 1}, {OWNS_P, 800, 0}};
  const owns_forcing forcing[] = {
      {OWNS_FORCING_GAUSSIAN, OWNS_V, 0.01, 600, 2, 1, 0, 0, NULL, NULL, NULL},
      {OWNS_FORCING_GAUSSIAN, OWNS_U, 0.02, 650, 2, 1, 0, 0, NULL, NULL, NULL}};
  problem->flow.type = OWNS_FLOW_FLAT_PLATE;
  problem->flow.mach = 0.3;
  problem->flow.reynolds = 500;
  problem->gas = (owns_gas){1.4, 0.7, 0, 280, 110.4, 0.9};
  problem->wave.omega = 0.04;
  problem->x.start = 500;
  problem->x.end = 900;
  problem->inlet = (owns_inlet){OWNS_INLET_MODE, NAN, 0, NULL, {NULL}};
  problem->resolvent.forcing = (owns_window){NAN, NAN, NAN, NAN};
  problem->probes = probes;
  problem->observers = observers;
  problem->forcing = forcing;
  problem->probe_count = problem->observer_count = problem->forcing_count = 2;

  size_t streamed = 0;
  const owns_monitor monitor = {&streamed, NULL, begin_again, count_station, 0};
  owns_error error = {""};
  owns_result *result;
  if (owns_solve(problem, &monitor, &result, &error) != OWNS_OK) {
    (void)fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("{\"after\": \"%.8s\", \"stations\": %zu, \"streamed\": %zu, \"alpha\": %.17g, "
         "\"probe\": %.17g, \"observer\": %.17g, \"steps\": %d, \"speed\": %.17g}\n",
         held.after, result->stations, streamed, creal(result->inlet->alpha),
         creal(result->probes[2 * result->stations - 1]), creal(result->observers[1]),
         result->cost.steps, speed_in_a_table(&problem->gas));
  owns_result_destroy(result);
  return 0;
}
