/* What one solve carries everywhere: its error, memory, progress, warnings and counts. */
#ifndef OWNS_CORE_CONTEXT_H
#define OWNS_CORE_CONTEXT_H

#include "owns.h"

#include <complex.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* glibc hides this from clang. */
#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#define OWNS_PI 3.14159265358979323846
#define OWNS_WHOLE 1e-6              /* a count within this of a whole number is that number */
#define OWNS_GOLDEN_ANGLE 2.39996323 /* its multiples spread most evenly round a circle */

/* Loops over the variables are unrolled, so that their sparsity is resolved when compiling. */
#if defined(OWNS_KEEP_LOOPS)
#define OWNS_UNROLL
#elif defined(__clang__)
#define OWNS_UNROLL _Pragma("clang loop unroll(full)")
#else
#define OWNS_UNROLL _Pragma("GCC unroll 8")
#endif
#define OWNS_INLINE static inline __attribute__((always_inline))

enum { OWNS_MAX_WARNINGS = 16, OWNS_MAX_DEPTH = 16 /* of scoped calls, none of which recurs */ };

typedef struct owns_block owns_block;
typedef struct owns_team owns_team;

typedef struct owns_context {
  owns_status status;     /* of the latest failure */
  owns_error error;       /* its message */
  owns_monitor monitor;   /* a copy, with memory_limit filled in */
  owns_deadline deadline; /* a copy, or zero */
  bool expired;           /* the deadline has stopped something */
  owns_block *blocks;     /* live allocations and deferred releases, newest first */
  atomic_size_t bytes;    /* in use now, by the tasks that it pays for too */
  int depth;              /* of the scoped calls under way, and the newest block before each */
  const owns_block *before_call[OWNS_MAX_DEPTH];
  owns_team *team;            /* NULL on one core */
  struct owns_context *payer; /* of a task: the solve's own, which counts its memory */
  owns_cost cost;
  double progress_from, progress_to; /* the share of the solve that the current stage spans */
  double progress;                   /* the latest fraction reported */
  const char *stage;
  size_t warning_count;
  owns_warning warnings[OWNS_MAX_WARNINGS];
} owns_context;

/* Passes a failure up. Nothing leaks: whoever opened the enclosing scope closes it. */
#define OWNS_TRY(call)                                                                             \
  do {                                                                                             \
    const owns_status try_status = (call);                                                         \
    if (try_status != OWNS_OK) {                                                                   \
      return try_status;                                                                           \
    }                                                                                              \
  } while (0)

/* Points `pointer` at `count` zeroed elements, or returns OWNS_NO_MEMORY. */
#define OWNS_NEW(context, pointer, count)                                                          \
  do {                                                                                             \
    (pointer) = owns_allocate((context), (size_t)(count), sizeof *(pointer));                      \
    if (!(pointer)) {                                                                              \
      return OWNS_NO_MEMORY;                                                                       \
    }                                                                                              \
  } while (0)

/* Records a formatted message and evaluates to `code`: return OWNS_FAIL(...). */
#define OWNS_FAIL(context, code, ...) (owns_set_error((context), (code), __VA_ARGS__), (code))

/* `monitor` may be NULL. */
void owns_context_init(owns_context *context, const owns_monitor *monitor);

/* Frees everything that the context still holds. */
void owns_context_release(owns_context *context);

__attribute__((format(printf, 3, 4))) void owns_set_error(owns_context *context, owns_status status,
                                                          const char *format, ...);

/* Keeps the first warning of each code, which is a static string. */
__attribute__((format(printf, 3, 4))) void owns_warn(owns_context *context, const char *code,
                                                     const char *format, ...);

/* Memory is a stack: closing a scope frees, newest first, all that came since it was opened.
 * Whatever a function of the solver makes for its caller lasts until the current scope closes. */
typedef const owns_block *owns_scope; /* to open one, take the context's `blocks` */
void owns_scope_close(owns_context *context, owns_scope scope);

/* Makes a call within a scope of its own, and evaluates to its status. */
#define OWNS_SCOPED(context, call) owns_call_end((context), (owns_call_begin(context), (call)))
void owns_call_begin(owns_context *context);
owns_status owns_call_end(owns_context *context, owns_status status);

/* For a search that may find nothing, which is then no failure. */
static inline owns_status owns_allow_numerical(owns_status status) {
  return status == OWNS_NUMERICAL ? OWNS_OK : status;
}

/* Zeroed, aligned to 64 bytes, and padded because OpenBLAS's zgemv reads one stride past a vector;
 * a matrix for LAPACK needs a spare column as well. NULL, with the error set, on failure. */
void *owns_allocate(owns_context *context, size_t count, size_t size);

/* The same, but not zeroed, so that what is never used costs no time. */
void *owns_allocate_scratch(owns_context *context, size_t bytes);

/* Calls release(object) when the current scope closes, or at once if this call fails. */
owns_status owns_defer(owns_context *context, void (*release)(void *), void *object);

/* Counts memory that a library holds for this solve. A charge that would pass the limit fails. */
owns_status owns_charge(owns_context *context, size_t bytes);
void owns_refund(owns_context *context, size_t bytes);

/* Starts a stage that spans [from, to] of the solve. */
void owns_stage(owns_context *context, const char *name, double from, double to);

/* Reports progress through the stage; OWNS_CANCELLED if the monitor or the deadline says stop. Long
 * loops call it several times a second. A fraction that falls only checks for a stop. */
owns_status owns_progress(owns_context *context, double fraction);

/* Seconds on a monotonic clock. */
double owns_clock(void);

static inline double owns_abs2(owns_complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }

/* fmax for inner loops, where that would be a call. It ignores a NAN in `next` alone. */
static inline double owns_larger(double next, double so_far) {
  return next > so_far ? next : so_far;
}

/* Collects what is wrong with a problem. */
typedef struct {
  owns_fault_fn *report; /* may be NULL */
  void *user;
  int count;
} owns_faults;

__attribute__((format(printf, 3, 4))) void owns_fault(owns_faults *faults, const char *where,
                                                      const char *format, ...);

/* A report that makes the first fault the error of the context that is its `user`. */
owns_fault_fn owns_fail_on_fault;

/* Each of these returns whether the value is good, and records a fault if not. NAN never is. */
bool owns_require_finite(owns_faults *faults, const char *where, double value);
bool owns_require_positive(owns_faults *faults, const char *where, double value);
bool owns_require_between(owns_faults *faults, const char *where, double value, double low,
                          double high);

#endif
