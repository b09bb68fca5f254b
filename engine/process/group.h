/* Process groups that we started, perhaps in an earlier run. A pid alone proves nothing, because
 * pids are used again: a group is ours only by its leader's start time or its members' mark. */
#pragma once

#include "process/loop.h"

#include <sys/types.h>

/* Every command gets this variable, with its group's mark. */
#define GROUP_MARK_VARIABLE "INSDOG_STEP_ID"

typedef struct Group {
    int64_t leader; /* 0 while it is being started */
    /* The leader started within these clock ticks since boot. */
    int64_t started_from, started_to;
    char boot[40]; /* the boot id */
    char mark[40]; /* unique on this machine */
} Group;

/* Call the first just before the spawn, and the second just after it. */
void group_prepare(Group *group);
void group_set_leader(Group *group, pid_t leader);

/* The id of the process group if any of it still runs, else 0. */
pid_t group_find(const Group *group);

/* Whether the very process that was started still runs. */
bool group_leader_runs(const Group *group);

/* The oldest running process that is in the group or bears its mark, or 0. */
pid_t group_find_oldest(const Group *group);
/* Blocks briefly while a process of the group is busy or dying, so that what it was about to do has
 * happened. Returns at once if all of them sleep. */
void group_let_settle(pid_t group);

enum { MOST_STRAYS = 64 };

/* The process groups of a command's descendants that have left its own, as timeout(1) and
 * setsid(1) do. All zeroes is none. */
typedef struct Strays {
    pid_t groups[MOST_STRAYS];
    size_t count;
} Strays;

/* Adds the groups of all that descends from the members of `group`, which may be 0 for none, or of
 * a known stray. Call it before those are signalled, since an orphan forgets its parent. If `mark`
 * is not NULL, orphans that bear it count too. A group for which there is no room is killed at
 * once. */
void strays_find(Strays *strays, pid_t group, const char *mark);
/* Sends the signal, which may be 0, and forgets the groups that are gone. */
void strays_signal(Strays *strays, int number);

/* Ends a process group: TERM, and two seconds later KILL. */
typedef struct Stopper {
    pid_t group; /* 0 once it is gone */
    Strays strays;
    char mark[sizeof((Group *)0)->mark]; /* empty if strays are left alone */
    Micros began, next_look;
    Micros emptied; /* when only zombies were left, or 0 */
    bool has_asked_strays, killed;
} Stopper;

/* `group` must be known to be ours; 0 needs no stopping. */
void stopper_begin(Stopper *stopper, Loop *loop, pid_t group);
/* Also ends the descendants that have left the group, which must be one that this run started. */
void stopper_begin_with_strays(Stopper *stopper, Loop *loop, const Group *group);
/* Whether the group is gone. If not, the next wait ends in time to look again. `in_a_hurry` cuts
 * the two seconds short. */
bool stopper_is_done(Stopper *stopper, Loop *loop, bool in_a_hurry);
