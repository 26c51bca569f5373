/* A runner's process: it solves the jobs that it is sent, until its socket closes. */
#include "runner/messages.h"
#include "runner/runner.h"
#include "support/blas.h"
#include "support/clock.h"
#include "support/document.h"
#include "support/memory.h"
#include "support/text.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

/* Each report wakes the other end, so progress is sent no more often than anyone could use it. */
static const double REPORT_SECONDS = 0.02;

/* What one job leaves for the next is given up after this long with nothing to do. */
enum { IDLE_MILLISECONDS = 2000 };

typedef struct {
  double reported;
  size_t buffered;
  char buffer[RUNNER_PIECE];
} reporter;

/* In one call, because the other end looks at no limit while it waits for the rest of a report. */
static bool send_report(runner_report report, const char *text, size_t size) {
  char message[sizeof report + RUNNER_PIECE];
  report.size = size < RUNNER_PIECE ? size : RUNNER_PIECE;
  memcpy(message, &report, sizeof report);
  memcpy(message + sizeof report, text, report.size);
  return runner_send(RUNNER_SOCKET, message, sizeof report + report.size);
}

static bool report_progress(void *user, double fraction, const char *stage) {
  reporter *self = user;
  if (strcmp(stage, "done") == 0) {
    return send_report((runner_report){.kind = REPORT_SOLVED}, "", 0);
  }
  const double now = clock_monotonic();
  if (now < self->reported + REPORT_SECONDS) {
    return true;
  }
  self->reported = now;
  return send_report((runner_report){.kind = REPORT_PROGRESS, .fraction = fraction}, stage,
                     strlen(stage));
}

static bool flush_result(reporter *self) {
  const size_t size = self->buffered;
  self->buffered = 0;
  return send_report((runner_report){.kind = REPORT_RESULT}, self->buffer, size);
}

static int report_result(void *user, const char *text, size_t size) {
  reporter *self = user;
  for (size_t done = 0; done < size;) {
    const size_t room = RUNNER_PIECE - self->buffered;
    const size_t count = size - done < room ? size - done : room;
    memcpy(self->buffer + self->buffered, text + done, count);
    self->buffered += count;
    done += count;
    if (self->buffered == RUNNER_PIECE && !flush_result(self)) {
      return EPIPE;
    }
  }
  return 0;
}

static const char *given(const char *path) { return *path ? path : NULL; }

static bool refuse(const problem *why) {
  return send_report((runner_report){.kind = REPORT_END, .status = API_NO_MEMORY}, why->detail,
                     strlen(why->detail));
}

static bool solve(job_context *context, const runner_order *order, const json_t *document) {
  reporter self = {.reported = 0};
  const job_run_options options = {.user = &self,
                                   .progress = report_progress,
                                   .cores = order->cores,
                                   .memory_limit = order->memory_limit,
                                   .time_limit = order->time_limit,
                                   .fields_path = given(order->fields_path),
                                   .write_result = report_result};
  job_outcome outcome = {0};
  api_error error;
  api_status status = context && document
                          ? job_check_and_run(context, document, &options, &outcome, &error)
                          : api_fail_memory(&error);
  char *cost = status == API_OK ? document_dump(outcome.cost, false, NULL) : NULL;
  status = status == API_OK && !cost ? api_fail_memory(&error) : status;
  const char *text = cost ? cost : error.message;
  runner_report end = {.kind = REPORT_END,
                       .status = status,
                       .field_bytes = outcome.field_bytes,
                       .has_fields = outcome.has_fields};
  text_copy(end.method, sizeof end.method, outcome.method);
  const bool sent = (!cost || flush_result(&self)) && send_report(end, text, strlen(text));
  free(cost);
  json_decref(outcome.cost);
  return sent;
}

/* A parent that died before this process asked to die with it may have left an order behind. By
 * now that job, and its field file, belong to the next daemon. */
static bool receive_order(runner_order *order) {
  return runner_receive(RUNNER_SOCKET, order, sizeof *order) && order->sender == getppid();
}

/* Returns false if the parent has gone. *document is NULL without memory. */
static bool receive_job(runner_order *order, json_t **document) {
  char *text = receive_order(order) ? malloc(order->document_size) : NULL;
  const bool received = text && runner_receive(RUNNER_SOCKET, text, order->document_size);
  *document = received ? json_loadb(text, order->document_size, 0, NULL) : NULL;
  free(text);
  return received;
}

/* Should the machine run out of memory, a job is what the kernel had better kill. */
static void volunteer_for_the_kernel(void) {
  FILE *score = fopen("/proc/self/oom_score_adj", "we");
  if (score) {
    fputs("1000", score);
    fclose(score);
  }
}

int runner_command(int argc, char **argv) {
  (void)argc;
  (void)argv;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_NAME, "owns-solver");
  volunteer_for_the_kernel();
  memory_keep_between_jobs(1);
  problem why;
  const bool ready = blas_reserve(&(int64_t){1}, &why);
  job_context *context = NULL;
  runner_order order;
  runner_order before = {0};
  json_t *document = NULL;
  for (bool open = true; open && receive_job(&order, &document);) {
    if (!context || strcmp(order.uploads, before.uploads) != 0 ||
        strcmp(order.base, before.base) != 0) {
      job_context_destroy(context);
      context = job_context_create(given(order.uploads), given(order.base));
      before = order;
    }
    open = ready ? solve(context, &order, document) : refuse(&why);
    json_decref(document);
    if (poll(&(struct pollfd){.fd = RUNNER_SOCKET, .events = POLLIN}, 1, IDLE_MILLISECONDS) == 0) {
      job_context_destroy(context);
      context = NULL;
      memory_give_back();
    }
  }
  job_context_destroy(context);
  return EXIT_SUCCESS;
}
