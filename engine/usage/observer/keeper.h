/* The process that lets trapped calls go on once nobody observes them.
 *
 * A filter cannot be taken off, and without a listener each trapped call fails. So the keeper holds
 * a copy of every listener. It takes over when the observer ends, dies or is stopped, and it exits
 * with the last process that has the filter. */
#pragma once

#include "base/memory.h"
#include "process/trap.h"

#include <poll.h>
#include <stdatomic.h>

/* The program starts itself with this argument. Its standard input is then the socket that brings
 * listeners, and its descriptor 3 holds the Handover. */
#define KEEPER_COMMAND "--internal-keeper"
int keeper_main(void);

/* The memory that the observer shares with the keeper. */
typedef struct Handover {
    TrappedCall call; /* the kernel writes it here, so no death can lose a call that was received */
    atomic_bool has_taken_over;
} Handover;

/* What the observer and the keeper both wait for: first the socket, and then the listeners. */
typedef VEC(struct pollfd) Listeners;

/* Follows a poll. It drops the listeners whose processes are gone, adds one that has arrived, and
 * closes the socket at its end. Returns false if a listener was lost. */
bool listeners_update(Listeners *listeners);
void listeners_close(Listeners *listeners);

/* Makes this signal interrupt a thread that waits for a call which the other side has received. */
#define NUDGE_SIGNAL SIGURG
void nudge_prepare(void);
