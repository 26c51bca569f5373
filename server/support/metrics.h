/* Counters since the daemon started. All are atomic: any thread may use them, with no lock. */
#ifndef OWNS_SUPPORT_METRICS_H
#define OWNS_SUPPORT_METRICS_H

#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

enum { HISTOGRAM_BOUNDS = 14, HTTP_STATUSES = 600 };

/* Of durations. */
typedef struct {
  _Atomic int64_t counts[HISTOGRAM_BOUNDS + 1]; /* between one bound and the next */
  _Atomic int64_t microseconds;
} histogram;

typedef struct {
  _Atomic int64_t requests[HTTP_STATUSES];
  _Atomic int64_t connections; /* open now */
  _Atomic int64_t succeeded, failed, cancelled;
  histogram job_seconds;
} server_metrics;

void histogram_observe(histogram *durations, double seconds);

/* Writes its samples in Prometheus's text format. */
void histogram_print(const histogram *durations, const char *name, FILE *out);

#endif
