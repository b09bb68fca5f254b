/* What /proc says of the machine's processes. */
#pragma once

#include <dirent.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct Process {
    pid_t pid, parent, group;
    int64_t started; /* in clock ticks since boot */
    bool runs;       /* it is no zombie */
    bool sleeps;     /* it waits for something, or is stopped */
    bool is_stopped; /* by a signal */
    bool is_dying;   /* it has begun to exit, or to dump its core */
    int status;      /* the wait status of a zombie; 0 if the kernel withholds it */
} Process;

/* False if there is no such process. */
bool procfs_read(pid_t pid, Process *process);
/* Reads the next process of the open folder /proc that is in `group`; 0 matches any. */
bool procfs_next(DIR *folder, pid_t group, Process *process);
/* Whether the process was started with that environment variable. */
bool procfs_has_variable(pid_t pid, const char *name, const char *value);
