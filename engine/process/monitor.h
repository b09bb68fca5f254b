/* Notices the end of a process that need not be our child. */
#pragma once

#include "process/loop.h"

enum { STATUS_UNKNOWN = -1 };

typedef struct Monitor {
    pid_t pid;
    bool is_child;
    bool is_adopted; /* a child that the loop tracks only for this monitor */
    int64_t started; /* as in Process; tells the process from a later one with its pid */
    int handle;      /* a pidfd, or NO_DESCRIPTOR */
    short happened;
} Monitor;

/* Monitors a child that the loop tracks. */
Monitor monitor_of_child(pid_t pid);
/* Monitors any process, such as an orphan that we have adopted or a service of an earlier run. */
Monitor monitor_open(Loop *loop, pid_t pid);
void monitor_close(Monitor *monitor, Loop *loop);

/* The next wait ends when the process does, or soon after. The monitor must not move meanwhile. */
void monitor_want(Monitor *monitor, Loop *loop);
/* Whether the process has ended. `*status` becomes its wait status, or STATUS_UNKNOWN: the kernel
 * tells others than the parent only until the parent has asked, or from Linux 6.15 on. */
bool monitor_has_ended(const Monitor *monitor, const Loop *loop, int *status);
