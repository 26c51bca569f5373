/* The process's memory, and the allocator's habits. */
#ifndef OWNS_SUPPORT_MEMORY_H
#define OWNS_SUPPORT_MEMORY_H

#include <stdint.h>

/* What this process and its children may have together, in bytes: the machine's memory, or the
 * limit of their control groups if that is less. */
int64_t memory_total(void);

/* In bytes, or 0 if it is not known. */
int64_t memory_resident(void);

/* Makes malloc keep a job's few megabytes for the next job, which would otherwise fault every page
 * in again. Call before any thread starts. */
void memory_keep_between_jobs(int64_t workers);

/* Returns free memory to the system, after something unusually large. */
void memory_give_back(void);

#endif
