#include "process/strays.h"

#include "base/memory.h"
#include "process/group.h"
#include "process/procfs.h"

#include <signal.h>
#include <unistd.h>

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
