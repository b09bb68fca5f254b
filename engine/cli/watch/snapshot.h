/* The watched files at one moment, and how two moments differ. */
#pragma once

#include "base/clock.h"
#include "cli/watch/notifier.h"
#include "cli/watch/subjects.h"

#include <sys/stat.h>

typedef struct FileOwner {
    const char *key; /* as Subject.owner */
    const struct FileOwner *next;
} FileOwner;

typedef struct WatchedFile {
    const char *path;
    struct stat status;
    uint64_t hash; /* of the content; 0 if the file is too large to read each time */
    const FileOwner *owners;
    bool is_source;  /* loading reads it */
    bool is_input;   /* it is more than a word of a command */
    bool is_output;  /* a step has written it */
    bool is_target;  /* a command is likely to write it */
    bool is_in_path; /* a --path has it */
    bool is_unrun;   /* a step runs it, and last found it otherwise */
} WatchedFile;

/* All zeroes is empty. */
typedef struct Snapshot {
    Map by_path;
    VEC(WatchedFile *) files;
    Micros taken_at; /* since 1970 */
    Arena arena;
} Snapshot;

typedef struct Change {
    const WatchedFile *file; /* as it is now, or as it was if it is gone */
    bool is_new, is_gone;
    bool keeps_content;
} Change;

typedef VEC(Change) Changes;

/* Tells the notifier of each place before it looks there, so that no change falls in between.
 * `earlier` spares reading the files that are as they were. */
Snapshot snapshot_take(const Subjects *loaded, const Subjects *used, const Snapshot *earlier,
                       Notifier *notifier, const char *state_folder);
/* Describes the file as it is now, for snapshot_add_stamped in another process. */
const char *snapshot_stamp(Arena *arena, const char *path);
/* Adds the files that steps have begun to use since the snapshot, as the steps found them. */
void snapshot_add_stamped(Snapshot *snapshot, const Subjects *used);
/* The caller frees the vector, which points into both snapshots. */
Changes snapshot_compare(const Snapshot *before, const Snapshot *after);
void snapshot_free(Snapshot *snapshot);
Micros watched_file_changed_at(const WatchedFile *file);
