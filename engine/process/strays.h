/* Descendants of a command that have left its process group, as timeout(1) and setsid(1) do. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

enum { MOST_STRAYS = 64 };

/* Their process groups. All zeroes is none. */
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
