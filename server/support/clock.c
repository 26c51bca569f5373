#include "support/clock.h"

#include <stdio.h>
#include <time.h>

static double read_seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int64_t clock_now(void) { return (int64_t)(1e3 * read_seconds(CLOCK_REALTIME)); }

double clock_monotonic(void) { return read_seconds(CLOCK_MONOTONIC); }

double clock_thread_seconds(void) { return read_seconds(CLOCK_THREAD_CPUTIME_ID); }

void clock_format(int64_t time, char text[TIME_TEXT_SIZE]) {
  const time_t seconds = (time_t)(time / 1000);
  struct tm parts = {0};
  gmtime_r(&seconds, &parts);
  const size_t length = strftime(text, TIME_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
  snprintf(text + length, TIME_TEXT_SIZE - length, ".%03dZ", (int)(time % 1000));
}

void clock_condition_init(pthread_cond_t *condition) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(condition, &attributes);
  pthread_condattr_destroy(&attributes);
}

static struct timespec as_timespec(double seconds) {
  const time_t whole = (time_t)seconds;
  return (struct timespec){.tv_sec = whole, .tv_nsec = (long)(1e9 * (seconds - (double)whole))};
}

void clock_sleep(double seconds) {
  const struct timespec span = as_timespec(seconds);
  nanosleep(&span, NULL);
}

bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline) {
  const struct timespec until = as_timespec(deadline);
  return pthread_cond_timedwait(condition, mutex, &until) == 0;
}
