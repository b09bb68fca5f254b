/* Locks between programs that share a store. They are byte ranges of one file, so the kernel
 * drops them when a program dies, and no child inherits them. None of these functions waits. */
#pragma once

#include "store/ledger.h"

#include <sys/types.h>

/* Held from before a run's row is visible until the store is closed. */
bool locks_hold_run(Store *store, int64_t run);
/* Whether that run's program is still there. */
bool locks_run_is_alive(Store *store, int64_t run);

typedef int64_t Lock;

enum { LONGEST_CHAIN_OF_WAITS = 64 }; /* that is followed */

/* Held while the debts of dead runs are paid. */
Lock lock_of_recovery(void);
/* Held throughout `insdog cleanup`. */
Lock lock_of_cleanup(void);
/* Held while a scene's kept state is examined, closed or built. */
Lock lock_of_building(Owner owner);
/* Shared by the runs that rely on the state; held alone to close it. */
Lock lock_of_use(Owner owner);

/* False if another program is in the way; `*holder` then is its pid, or 0 if that is not known.
 * Taking a lock again changes whether it is shared. */
bool locks_try(Store *store, Lock lock, bool is_shared, pid_t *holder);
void locks_release(Store *store, Lock lock);
/* The pid of another program that holds it, or 0. */
pid_t locks_holder(Store *store, Lock lock);

/* The pid that another program waits for, or 0. */
pid_t locks_awaited_by(Store *store, pid_t waiter);
/* Tells the others that this program waits for `holder`; 0 ends that. Returns whether programs
 * now wait for each other in a circle, and this is the one to give way. */
bool locks_wait_for(Store *store, pid_t holder);
