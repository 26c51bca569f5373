#include "support/metrics.h"

static const double bounds[HISTOGRAM_BOUNDS] = {0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1,
                                                2.5,  5,     10,   30,  60,   300, 1800};

void histogram_observe(histogram *durations, double seconds) {
  size_t k = 0;
  while (k < HISTOGRAM_BOUNDS && seconds > bounds[k]) {
    k++;
  }
  durations->counts[k]++;
  durations->microseconds += (int64_t)(1e6 * seconds);
}

void histogram_print(const histogram *durations, const char *name, FILE *out) {
  long long count = 0;
  for (size_t k = 0; k < HISTOGRAM_BOUNDS; k++) {
    count += durations->counts[k];
    fprintf(out, "%s_bucket{le=\"%g\"} %lld\n", name, bounds[k], count);
  }
  count += durations->counts[HISTOGRAM_BOUNDS];
  fprintf(out, "%s_bucket{le=\"+Inf\"} %lld\n", name, count);
  fprintf(out, "%s_sum %.6f\n", name, 1e-6 * (double)durations->microseconds);
  fprintf(out, "%s_count %lld\n", name, count);
}
