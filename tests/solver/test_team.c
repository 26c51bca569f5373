/* More cores change no digit, and tasks behave as plain calls in a row would. */
#include "support/problems.h"

#include "core/team.h"

#include <pthread.h>
#include <stdio.h>

static void assert_same_for_any_cores(owns_problem problem) {
  owns_result *alone = solve_or_fail(&problem);
  for (problem.numerics.cores = 2; problem.numerics.cores <= 5; problem.numerics.cores += 3) {
    owns_result *shared = solve_or_fail(&problem);
    assert_int_equal(shared->stations, alone->stations);
    assert_memory_equal(shared->u_max, alone->u_max, alone->stations * sizeof *alone->u_max);
    assert_memory_equal(shared->probes, alone->probes, alone->stations * sizeof *alone->probes);
    assert_memory_equal(&shared->error_estimate, &alone->error_estimate, sizeof(double));
    assert_int_equal(shared->cost.linear_solves, alone->cost.linear_solves);
    owns_result_destroy(shared);
  }
  owns_result_destroy(alone);
}

static void more_cores_change_no_digit(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.7, 0.3, 2);
  assert_same_for_any_cores(problem);
  problem.method = OWNS_METHOD_TWO_WAY;
  assert_same_for_any_cores(problem);
  problem.method = OWNS_METHOD_R;
  problem.wave.m = 1;
  problem.numerics.estimate_error = problem.numerics.mixed_precision = false;
  assert_same_for_any_cores(problem);
}

enum { TASKS = 4, PIECES = 16 };

typedef struct {
  int failing;  /* this task and those after it */
  bool endless; /* all but task 0 go on until they are stopped */
  bool meet;    /* tasks 0 and 1 wait for each other */
  size_t bytes; /* that each holds */
  atomic_int arrived;
  int *made[TASKS];
} script;

static void square(void *user, int piece, int seat) {
  (void)seat;
  ((int *)user)[piece] += piece * piece;
}

static owns_status act(owns_context *context, void *user, int task) {
  script *s = user;
  OWNS_TRY(owns_charge(context, s->bytes));
  OWNS_NEW(context, s->made[task], PIECES);
  owns_team_share(context, PIECES, 2, square, s->made[task]);
  context->cost.linear_solves += task + 1;
  owns_warn(context, task % 2 ? "odd" : "even", "task %d", task);
  s->arrived += task < 2;
  while ((s->endless && task > 0) || (s->meet && s->arrived < 2)) {
    OWNS_TRY(owns_progress(context, 0));
  }
  return task >= s->failing ? OWNS_FAIL(context, OWNS_NUMERICAL, "task %d failed", task) : OWNS_OK;
}

static owns_status perform(owns_context *context, const owns_monitor *monitor, int cores,
                           script *s) {
  owns_context_init(context, monitor);
  assert_ok(context, owns_team_create(context, cores));
  return owns_team_run(context, TASKS, act, s);
}

static void tasks_leave_their_results_counts_and_warnings(void **state) {
  (void)state;
  for (int cores = 1; cores <= TASKS; cores++) {
    owns_context context;
    script s = {.failing = TASKS, .meet = cores > 1};
    assert_ok(&context, perform(&context, NULL, cores, &s));
    for (int k = 0; k < TASKS * PIECES; k++) {
      assert_int_equal(s.made[k / PIECES][k % PIECES], (k % PIECES) * (k % PIECES));
    }
    assert_int_equal(context.cost.linear_solves, 1 + 2 + 3 + 4);
    assert_int_equal(context.warning_count, 2);
    assert_string_equal(context.warnings[1].message, "task 1");
    owns_context_release(&context);
    assert_int_equal(context.bytes, 0);
  }
}

static void the_first_failure_is_reported(void **state) {
  (void)state;
  for (int k = 0; k < 3 * TASKS; k++) {
    owns_context context;
    script s = {.failing = k % TASKS, .endless = k % TASKS == 0};
    assert_int_equal(perform(&context, NULL, 1 + k / TASKS, &s), OWNS_NUMERICAL);
    char expected[32];
    snprintf(expected, sizeof expected, "task %d failed", s.failing);
    assert_string_equal(context.error.message, expected);
    owns_context_release(&context);
  }
}

static void tasks_share_the_memory_limit(void **state) {
  (void)state;
  owns_context context;
  script s = {.failing = TASKS, .bytes = 3000000};
  assert_int_equal(perform(&context, &(owns_monitor){.memory_limit = 10000000}, 2, &s),
                   OWNS_NO_MEMORY);
  owns_context_release(&context);
}

typedef struct {
  pthread_t thread;
  int calls;
  bool strayed;
} onlooker;

static bool stop_soon(void *user, double fraction, const char *stage) {
  (void)fraction;
  (void)stage;
  onlooker *seen = user;
  seen->strayed = seen->strayed || !pthread_equal(seen->thread, pthread_self());
  return ++seen->calls < 3;
}

static void the_monitor_stops_every_task_from_its_own_thread(void **state) {
  (void)state;
  for (int cores = 1; cores <= TASKS; cores++) {
    owns_context context;
    onlooker seen = {.thread = pthread_self()};
    script s = {.failing = TASKS, .endless = true};
    assert_int_equal(perform(&context, &(owns_monitor){&seen, .progress = stop_soon}, cores, &s),
                     OWNS_CANCELLED);
    assert_false(seen.strayed);
    owns_context_release(&context);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(more_cores_change_no_digit),
      cmocka_unit_test(tasks_leave_their_results_counts_and_warnings),
      cmocka_unit_test(the_first_failure_is_reported),
      cmocka_unit_test(tasks_share_the_memory_limit),
      cmocka_unit_test(the_monitor_stops_every_task_from_its_own_thread)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
