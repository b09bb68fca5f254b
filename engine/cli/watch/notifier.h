/* Wakes the watcher when something may have changed. What did change is told by snapshots, so lost
 * events, as from a full queue, lose nothing. */
#pragma once

#include "base/arena.h"
#include "base/map.h"

#include <stdbool.h>

typedef struct Notifier {
    int descriptor; /* of inotify, or -1 */
    int error;      /* the errno of a folder that could not be watched since the reset, or 0 */
    Map folders;    /* their watch descriptors, by path */
    Map wanted;     /* "DESCRIPTOR/NAME", with no name for all of a folder */
    Map guarded;    /* the folders whose coming and going is heard */
    Arena arena;
} Notifier;

Notifier notifier_open(void);
void notifier_close(Notifier *notifier);
/* Forgets what is wanted. */
void notifier_reset(Notifier *notifier);
/* Each takes an absolute path. A file need not exist, nor its folder. */
void notifier_add_file(Notifier *notifier, const char *path);
void notifier_add_folder(Notifier *notifier, const char *path);
/* Empties the queue, and returns whether anything wanted was in it. */
bool notifier_drain(Notifier *notifier);
