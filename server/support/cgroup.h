/* What the control groups of this process allow it. */
#ifndef OWNS_SUPPORT_CGROUP_H
#define OWNS_SUPPORT_CGROUP_H

#include <stdint.h>

/* The least limit of its own group and of those above that it can see, in version 1 or 2, in bytes.
 * INT64_MAX if there is none. */
int64_t cgroup_memory_limit(void);

/* Likewise, how many whole processors their quotas of time would keep busy. It may be 0. */
int64_t cgroup_processor_limit(void);

#endif
