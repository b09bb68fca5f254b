/* Observes which paths a scene's own processes use, by seccomp's user notification.
 *
 * ptrace would see the same, and each call's result. But a process has only one tracer, so
 * LeakSanitizer, gdb and strace would fail, and every signal and fork would pass through us.
 * A notification stops only the calls that the filter names, once each, and leaves ptrace free.
 * Its costs are these:
 * - The filter stays for life, so a keeper process serves whatever outlives the observation.
 * - Without CAP_SYS_ADMIN, a setuid program gains no privileges.
 * - A process has only one listener, so an observation within another is refused.
 * - A handler without SA_RESTART can interrupt a call in the moment before it is received.
 *
 * A thread of ours takes the calls in, because Yama lets only an ancestor read a process's memory,
 * and because the main thread waits while a child executes its program. */
#pragma once

#include "process/trap.h"
#include "usage/observer/sightings.h"

typedef struct Observer Observer;

/* `root` is the project's real path. A failure shows as a gap in the sightings. */
Observer *observer_start(const char *root);
/* What to spawn the scene's processes with. NULL if they cannot be observed. */
Trap *observer_trap(Observer *observer);
/* Frees the observer, and leaves its processes to the keeper. Follow it with sightings_free. */
Sightings observer_stop(Observer *observer);
