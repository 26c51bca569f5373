/* Prometheus's text format. No label takes a value that a user chose. */
#include "routes/routes.h"

#include "support/memory.h"

#include <stdlib.h>

static void print_heading(FILE *out, const char *name, const char *type, const char *help) {
  fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void print_gauge(FILE *out, const char *name, const char *help, long long value) {
  print_heading(out, name, "gauge", help);
  fprintf(out, "%s %lld\n", name, value);
}

static void print_stored(FILE *out, const json_t *totals) {
  print_heading(out, "owns_jobs", "gauge", "Stored jobs, members of sweeps included.");
  const char *state = NULL;
  json_t *count = NULL;
  json_t *counts = json_object_get(totals, "counts");
  json_object_foreach(counts, state, count) {
    fprintf(out, "owns_jobs{state=\"%s\"} %lld\n", state, json_integer_value(count));
  }
  print_gauge(out, "owns_stored_bytes", "Size of the stored jobs, results, fields and flows.",
              json_integer_value(json_object_get(totals, "stored_bytes")));
}

static void print_counters(FILE *out, const server_metrics *metrics) {
  print_heading(out, "owns_jobs_run_total", "counter", "Jobs that started and have ended.");
  fprintf(out, "owns_jobs_run_total{state=\"succeeded\"} %lld\n", (long long)metrics->succeeded);
  fprintf(out, "owns_jobs_run_total{state=\"failed\"} %lld\n", (long long)metrics->failed);
  fprintf(out, "owns_jobs_run_total{state=\"cancelled\"} %lld\n", (long long)metrics->cancelled);
  print_heading(out, "owns_job_duration_seconds", "histogram", "Wall time of those jobs.");
  histogram_print(&metrics->job_seconds, "owns_job_duration_seconds", out);
  print_heading(out, "owns_http_requests_total", "counter", "Replies, by status.");
  for (int status = 0; status < HTTP_STATUSES; status++) {
    const long long count = metrics->requests[status];
    if (count > 0) {
      fprintf(out, "owns_http_requests_total{code=\"%d\"} %lld\n", status, count);
    }
  }
}

static void print_gauges(FILE *out, const server_parts *parts) {
  json_t *busy = queue_progress(parts->queue);
  print_gauge(out, "owns_workers", "Worker threads.", parts->settings->workers);
  print_gauge(out, "owns_workers_busy", "Workers with a job.", (long long)json_object_size(busy));
  json_decref(busy);
  print_gauge(out, "owns_queue_paused", "1 while the queue waits for room on the disk.",
              store_is_paused(parts->store, NULL));
  print_gauge(out, "owns_http_connections", "Open connections.", parts->metrics->connections);
  print_gauge(out, "owns_disk_free_bytes", "Room on the data directory's file system.",
              directory_free_bytes(parts->settings->data));
  print_gauge(out, "process_resident_memory_bytes", "Resident memory.", memory_resident());
  print_heading(out, "owns_build_info", "gauge", "Always 1.");
  fprintf(out, "owns_build_info{version=\"%s\"} 1\n", owns_version());
}

void get_metrics(http_request *request) {
  json_t *totals = store_totals(request->parts->store, &request->why);
  char *text = NULL;
  size_t size = 0;
  FILE *out = totals ? open_memstream(&text, &size) : NULL;
  if (out) {
    print_stored(out, totals);
    print_counters(out, request->parts->metrics);
    print_gauges(out, request->parts);
    fclose(out);
  }
  json_decref(totals);
  reply_text(request, 200, "text/plain; version=0.0.4; charset=utf-8", text);
}
