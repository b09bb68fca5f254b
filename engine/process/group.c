#include "process/group.h"

#include "base/files.h"
#include "base/memory.h"
#include "process/procfs.h"

#include <dirent.h>
#include <inttypes.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define GRACE (2 * SECOND)
/* A process in uninterruptible sleep outlasts even KILL; nothing more can be done about it. */
#define GIVE_UP (GRACE + 5 * SECOND)
/* Another's zombies still answer `kill -0`, but some init processes never reap them. */
#define ZOMBIE_PATIENCE (300 * MILLISECOND)
#define LONGEST_PAUSE (25 * MILLISECOND)
#define BUSY_PATIENCE (50 * MILLISECOND)
#define DYING_PATIENCE (5 * SECOND) /* a core dump takes its time */

enum { PROC_FILE_LIMIT = 8 * 1024 * 1024 };

typedef VEC(Process) Processes;

static bool has_group(const Strays *strays, pid_t group) {
    for (size_t i = 0; i < strays->count; i++)
        if (strays->groups[i] == group)
            return true;
    return false;
}

static void add_group(Strays *strays, pid_t group) {
    if (group <= 1 || group == getpgrp() || has_group(strays, group))
        return;
    if (strays->count < MOST_STRAYS)
        strays->groups[strays->count++] = group;
    else
        kill(-group, SIGKILL);
}

void strays_find(Strays *strays, pid_t group, const char *mark) {
    DIR *folder = opendir("/proc");
    if (!folder)
        return;
    Processes found = {0};
    Processes others = {0};
    for (Process process; procfs_next(folder, 0, &process);) {
        if ((group && process.group == group) || has_group(strays, process.group) ||
            (mark && procfs_has_variable(process.pid, GROUP_MARK_VARIABLE, mark)))
            VEC_PUSH(found, process);
        else
            VEC_PUSH(others, process);
    }
    closedir(folder);
    while (found.count) {
        Process parent = VEC_POP(found);
        if (parent.group != group)
            add_group(strays, parent.group);
        for (size_t i = others.count; i-- > 0;) {
            if (others.items[i].parent != parent.pid)
                continue;
            VEC_PUSH(found, others.items[i]);
            others.items[i] = VEC_POP(others);
        }
    }
    VEC_FREE(found);
    VEC_FREE(others);
}

void strays_signal(Strays *strays, int number) {
    for (size_t i = strays->count; i-- > 0;)
        if (kill(-strays->groups[i], number) != 0)
            strays->groups[i] = strays->groups[--strays->count];
}

static const char *boot_id(void) {
    static char id[sizeof(((Group *)NULL)->boot)];
    if (!id[0]) {
        Buffer text = {0};
        file_read("/proc/sys/kernel/random/boot_id", PROC_FILE_LIMIT, &text);
        (void)snprintf(id, sizeof id, "%.36s", text.length ? text.data : "unknown");
        buffer_free(&text);
    }
    return id;
}

/* The clock of a process's start time in /proc. Reading it around a spawn saves opening /proc. */
static int64_t ticks_since_boot(void) {
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    int64_t per_second = sysconf(_SC_CLK_TCK);
    return now.tv_sec * per_second + now.tv_nsec * per_second / 1000000000;
}

void group_prepare(Group *group) {
    static uint64_t serial;
    static unsigned self;
    if (!serial) {
        serial = (uint64_t)clock_wall() * 1000;
        self = (unsigned)getpid();
    }
    *group = (Group){.started_from = ticks_since_boot()};
    memcpy(group->boot, boot_id(), sizeof group->boot);
    (void)snprintf(group->mark, sizeof group->mark, "%x-%" PRIx64, self, serial++);
}

void group_set_leader(Group *group, pid_t leader) {
    group->started_to = ticks_since_boot();
    group->leader = leader;
}

/* The group of a running process that is in `group` and bears `mark`; 0 and NULL match any. */
static pid_t find_member(pid_t group, const char *mark) {
    DIR *folder = opendir("/proc");
    if (!folder)
        return mark ? 0 : group;
    pid_t found = 0;
    for (Process process; !found && procfs_next(folder, group, &process);)
        if (process.runs && (!mark || procfs_has_variable(process.pid, GROUP_MARK_VARIABLE, mark)))
            found = process.group;
    closedir(folder);
    return found;
}

static bool is_leader(const Group *group, const Process *process) {
    return process->started >= group->started_from && process->started <= group->started_to;
}

bool group_leader_runs(const Group *group) {
    Process leader;
    return strcmp(group->boot, boot_id()) == 0 && procfs_read((pid_t)group->leader, &leader) &&
           leader.runs && is_leader(group, &leader);
}

pid_t group_find(const Group *group) {
    pid_t id = (pid_t)group->leader;
    if (strcmp(group->boot, boot_id()) != 0 || id < 0 || id == 1 || (id && kill(-id, 0) != 0))
        return 0;
    Process leader;
    if (id && procfs_read(id, &leader)) {
        if (!is_leader(group, &leader))
            return 0;
        id = leader.runs ? id : find_member(id, NULL);
    } else {
        id = find_member(id, group->mark);
    }
    return id == getpgrp() ? 0 : id;
}

pid_t group_find_oldest(const Group *group) {
    DIR *folder = opendir("/proc");
    if (!folder)
        return 0;
    Process oldest = {0};
    for (Process process; procfs_next(folder, 0, &process);)
        if (process.runs && process.started >= group->started_from &&
            (!oldest.pid || process.started < oldest.started) &&
            (process.group == group->leader ||
             procfs_has_variable(process.pid, GROUP_MARK_VARIABLE, group->mark)))
            oldest = process;
    closedir(folder);
    return oldest.pid;
}

/* How long the group is worth waiting for; 0 if all of it sleeps. */
static Micros patience_for(pid_t group) {
    DIR *folder = kill(-group, 0) == 0 ? opendir("/proc") : NULL;
    if (!folder)
        return 0;
    Micros patience = 0;
    for (Process process; patience < DYING_PATIENCE && procfs_next(folder, group, &process);)
        if (process.is_dying)
            patience = DYING_PATIENCE;
        else if (!process.sleeps && (process.runs || process.parent != getpid()))
            patience = BUSY_PATIENCE;
    closedir(folder);
    return patience;
}

/* One calm look proves little: a child may die and wake its shell between the looks at the two. */
void group_let_settle(pid_t group) {
    Micros began = clock_monotonic();
    for (int calm_looks = 0; calm_looks < 2;) {
        Micros patience = patience_for(group);
        calm_looks = patience ? 0 : calm_looks + 1;
        if (patience && clock_monotonic() - began > patience)
            return;
        if (patience)
            usleep(MILLISECOND);
    }
}

void stopper_begin(Stopper *stopper, Loop *loop, pid_t group) {
    Micros now = loop_now(loop);
    *stopper = (Stopper){.group = group, .began = now, .next_look = now + MILLISECOND};
    if (group) {
        kill(-group, SIGTERM);
        kill(-group, SIGCONT); /* a stopped process would not see it */
    }
}

void stopper_begin_with_strays(Stopper *stopper, Loop *loop, const Group *group) {
    Strays strays = {0};
    strays_find(&strays, (pid_t)group->leader, group->mark);
    stopper_begin(stopper, loop, (pid_t)group->leader);
    stopper->strays = strays;
    memcpy(stopper->mark, group->mark, sizeof stopper->mark);
}

/* A command may fork after it was asked to end, as in a trap. */
static void find_late_strays(Stopper *stopper) {
    if (*stopper->mark)
        strays_find(&stopper->strays, stopper->group, stopper->mark);
}

/* A script may have put a helper in a session of its own in order to end that helper in its own
 * way. So strays are asked to end only once the group has gone, or has had most of its time. */
static void ask_strays_to_end(Stopper *stopper, Micros now) {
    if (stopper->has_asked_strays || (stopper->group && now - stopper->began < GRACE * 3 / 4))
        return;
    strays_signal(&stopper->strays, SIGTERM);
    strays_signal(&stopper->strays, SIGCONT);
    stopper->has_asked_strays = true;
}

static bool has_running_member(const Stopper *stopper) {
    for (size_t i = 0; i < stopper->strays.count; i++)
        if (find_member(stopper->strays.groups[i], NULL))
            return true;
    return stopper->group && find_member(stopper->group, NULL);
}

bool stopper_is_done(Stopper *stopper, Loop *loop, bool in_a_hurry) {
    if (stopper->group && kill(-stopper->group, 0) != 0) {
        stopper->group = 0;
        find_late_strays(stopper);
    }
    strays_signal(&stopper->strays, 0);
    if (!stopper->group && !stopper->strays.count)
        return true;
    ask_strays_to_end(stopper, loop_now(loop));
    if (!loop_has_reached(loop, stopper->next_look))
        return false;
    Micros now = loop_now(loop);
    Micros waited = now - stopper->began;
    if (!stopper->emptied && !has_running_member(stopper)) {
        find_late_strays(stopper);
        stopper->emptied = has_running_member(stopper) ? 0 : now;
    }
    if (waited > GIVE_UP || (stopper->emptied && now - stopper->emptied > ZOMBIE_PATIENCE)) {
        *stopper = (Stopper){0};
        return true;
    }
    if (!stopper->killed && (in_a_hurry || waited >= GRACE)) {
        find_late_strays(stopper);
        strays_signal(&stopper->strays, SIGKILL);
        stopper->killed = !stopper->group || kill(-stopper->group, SIGKILL) == 0;
    }
    stopper->next_look = now + (waited < LONGEST_PAUSE ? waited : LONGEST_PAUSE);
    return loop_has_reached(loop, stopper->next_look) && stopper_is_done(stopper, loop, in_a_hurry);
}
