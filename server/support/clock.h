/* Times of day, in milliseconds since 1970, and deadlines, in seconds on the monotonic clock. */
#ifndef OWNS_SUPPORT_CLOCK_H
#define OWNS_SUPPORT_CLOCK_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum { TIME_TEXT_SIZE = 32 };

int64_t clock_now(void);

/* As in 2026-03-01T12:00:00.000Z. */
void clock_format(int64_t time, char text[TIME_TEXT_SIZE]);

double clock_monotonic(void);

/* The calling thread's processor time. */
double clock_thread_seconds(void);

void clock_sleep(double seconds);

/* A condition variable for clock_wait(). */
void clock_condition_init(pthread_cond_t *condition);

/* Returns false once the deadline has passed. */
bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline);

#endif
