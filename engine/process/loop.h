/* The one event loop. It has no callbacks: whoever has to wait says what for, the owner calls
 * loop_wait, and then everyone looks again. A wish holds for one wait only, so none can dangle. */
#pragma once

#include "base/clock.h"

#include <signal.h>
#include <sys/types.h>

typedef struct Loop Loop;

/* Takes over the signals for the rest of the process, and adopts orphaned descendants so that
 * they are reaped. NULL, with errno, on failure. */
Loop *loop_new(void);
void loop_free(Loop *loop);

/* A monotonic clock that stands still while the program is suspended. */
Micros loop_now(const Loop *loop);
/* Sets that clock back to an earlier reading, so that no limit counts the time since. */
void loop_set_back(Loop *loop, Micros time);
/* The signals that the loop has blocked and taken over. */
const sigset_t *loop_signals(const Loop *loop);

/* The next wait ends when poll reports `events`, which it stores in `*happened`. */
void loop_want(Loop *loop, int descriptor, short events, short *happened);
/* Whether `time` has come. If not, the next wait ends by then. */
bool loop_has_reached(Loop *loop, Micros time);
/* Something has changed for whoever waits, so the next wait ends at once. */
void loop_wake(Loop *loop);
/* An answer is due very soon, so the next wait starts without sleeping. */
void loop_spin_first(Loop *loop);
/* Waits for a wish, a child's end or a signal. */
void loop_wait(Loop *loop);
/* Takes in signals and ended children without waiting. */
void loop_look(Loop *loop);

/* Keeps the wait status of a child that leads a process group. Ctrl-Z suspends that group too. */
void loop_track(Loop *loop, pid_t child);
void loop_untrack(Loop *loop, pid_t child);
/* Whether a tracked child has ended. `status` may be NULL. */
bool loop_has_ended(const Loop *loop, pid_t child, int *status);

/* The first of SIGINT, SIGTERM and SIGHUP that came, or 0. */
int loop_stop_signal(const Loop *loop);
/* Whether another came, more than a second after the first. */
bool loop_was_signalled_again(const Loop *loop);
