#include "core/context.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { ALIGNMENT = 64, PADDING = 64 };

/* Heads each allocation, which starts ALIGNMENT bytes in. */
struct owns_block {
  owns_block *next;
  size_t bytes;
  void (*release)(void *);
  void *object;
};

const char *owns_version(void) { return OWNS_VERSION; }

static size_t machine_memory(void) {
  const long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
  return pages > 0 && page_size > 0 ? (size_t)pages * (size_t)page_size : SIZE_MAX / 2;
}

void owns_context_init(owns_context *context, const owns_monitor *monitor) {
  *context = (owns_context){.progress_to = 1, .stage = "starting"};
  if (monitor) {
    context->monitor = *monitor;
  }
  if (context->monitor.memory_limit == 0) {
    context->monitor.memory_limit = machine_memory();
  }
}

void owns_context_release(owns_context *context) { owns_scope_close(context, NULL); }

void owns_set_error(owns_context *context, owns_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(context->error.message, sizeof context->error.message, format, arguments);
  va_end(arguments);
  context->status = status;
}

void owns_warn(owns_context *context, const char *code, const char *format, ...) {
  for (size_t k = 0; k < context->warning_count; k++) {
    if (strcmp(context->warnings[k].code, code) == 0) {
      return;
    }
  }
  if (context->warning_count == OWNS_MAX_WARNINGS) {
    return;
  }
  owns_warning *warning = &context->warnings[context->warning_count++];
  warning->code = code;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(warning->message, sizeof warning->message, format, arguments);
  va_end(arguments);
}

static atomic_size_t *account_of(owns_context *context) {
  return context->payer ? &context->payer->bytes : &context->bytes;
}

owns_status owns_charge(owns_context *context, size_t bytes) {
  const size_t limit = context->monitor.memory_limit;
  size_t used = *account_of(context);
  do {
    if (bytes > limit - used) {
      return OWNS_FAIL(context, OWNS_NO_MEMORY,
                       "the job needs at least %.0f MB of memory and may use %.0f MB",
                       ((double)used + (double)bytes) / 1e6, (double)limit / 1e6);
    }
  } while (!atomic_compare_exchange_weak(account_of(context), &used, used + bytes));
  if (used + bytes > context->cost.peak_bytes) {
    context->cost.peak_bytes = used + bytes;
  }
  return OWNS_OK;
}

void owns_refund(owns_context *context, size_t bytes) { *account_of(context) -= bytes; }

static void *allocate(owns_context *context, size_t count, size_t size, bool zeroed) {
  if (size != 0 && count > SIZE_MAX / 2 / size) {
    owns_set_error(context, OWNS_NO_MEMORY, "the job needs more memory than can be addressed");
    return NULL;
  }
  const size_t bytes = ALIGNMENT + (count * size + PADDING + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (owns_charge(context, bytes) != OWNS_OK) {
    return NULL;
  }
  owns_block *block = aligned_alloc(ALIGNMENT, bytes);
  if (!block) {
    owns_refund(context, bytes);
    owns_set_error(context, OWNS_NO_MEMORY, "the machine ran out of memory");
    return NULL;
  }
  memset(block, 0, zeroed ? bytes : 0);
  *block = (owns_block){.next = context->blocks, .bytes = bytes};
  context->blocks = block;
  return (char *)block + ALIGNMENT;
}

void *owns_allocate(owns_context *context, size_t count, size_t size) {
  return allocate(context, count, size, true);
}

void *owns_allocate_scratch(owns_context *context, size_t bytes) {
  return allocate(context, bytes, 1, false);
}

owns_status owns_defer(owns_context *context, void (*release)(void *), void *object) {
  if (!owns_allocate(context, 0, 0)) {
    release(object);
    return OWNS_NO_MEMORY;
  }
  context->blocks->release = release;
  context->blocks->object = object;
  return OWNS_OK;
}

void owns_scope_close(owns_context *context, owns_scope scope) {
  while (context->blocks && context->blocks != scope) {
    owns_block *block = context->blocks;
    context->blocks = block->next;
    if (block->release) {
      block->release(block->object);
    }
    owns_refund(context, block->bytes);
    free(block);
  }
}

void owns_call_begin(owns_context *context) {
  context->before_call[context->depth++] = context->blocks;
}

owns_status owns_call_end(owns_context *context, owns_status status) {
  owns_scope_close(context, context->before_call[--context->depth]);
  return status;
}

void owns_stage(owns_context *context, const char *name, double from, double to) {
  context->stage = name;
  context->progress_from = from;
  context->progress_to = to;
}

owns_status owns_progress(owns_context *context, double fraction) {
  const double span = context->progress_to - context->progress_from;
  context->progress = fmax(context->progress, context->progress_from + span * fmin(fraction, 1));
  const owns_monitor *monitor = &context->monitor;
  if (monitor->progress && !monitor->progress(monitor->user, context->progress, context->stage)) {
    return OWNS_FAIL(context, OWNS_CANCELLED, "the solve was stopped");
  }
  context->expired = context->deadline.expired && context->deadline.expired(context->deadline.user);
  return context->expired ? OWNS_FAIL(context, OWNS_CANCELLED, "the solve ran out of time")
                          : OWNS_OK;
}

double owns_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
