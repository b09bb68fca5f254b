#include "cli/watch/snapshot.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/inputs.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_HASHED = 1 << 18 };

typedef struct Scan {
    Snapshot *snapshot;
    const Snapshot *earlier;
    Notifier *notifier;
    const StoreFiles *store;
    const Subject *subject;
    Map outputs, targets, logs;
    struct stat streams[2]; /* where the console's text goes */
} Scan;

Micros watched_file_changed_at(const WatchedFile *file) {
    return file->status.st_ctim.tv_sec * SECOND + file->status.st_ctim.tv_nsec / 1000;
}

static bool is_untouched(const WatchedFile *one, const WatchedFile *other) {
    return file_is_same(&one->status, &other->status) &&
           one->status.st_size == other->status.st_size &&
           watched_file_changed_at(one) == watched_file_changed_at(other);
}

static uint64_t hash_content(const WatchedFile *file) {
    Buffer bytes = {0};
    uint64_t hash = 0;
    if (file->status.st_size <= LONGEST_HASHED && file_read(file->path, LONGEST_HASHED, &bytes))
        hash = hash_bytes(buffer_text(&bytes), bytes.length) | 1;
    buffer_free(&bytes);
    return hash;
}

#define STAMP_OF_NO_FILE "-"

const char *snapshot_stamp(Arena *arena, const char *path) {
    WatchedFile file = {.path = path};
    if (stat(path, &file.status) != 0 || !S_ISREG(file.status.st_mode))
        return STAMP_OF_NO_FILE;
    const struct stat *status = &file.status;
    return arena_format(arena, "%ju %ju %ju %ju %ju %ju %ju", (uintmax_t)status->st_dev,
                        (uintmax_t)status->st_ino, (uintmax_t)status->st_mode,
                        (uintmax_t)status->st_size, (uintmax_t)status->st_ctim.tv_sec,
                        (uintmax_t)status->st_ctim.tv_nsec, (uintmax_t)hash_content(&file));
}

/* The status is all zeroes if there was no file. */
static WatchedFile read_stamp(const char *stamp) {
    WatchedFile file = {0};
    char *at = NULL;
    file.status.st_dev = (dev_t)strtoull(stamp, &at, 10);
    file.status.st_ino = (ino_t)strtoull(at, &at, 10);
    file.status.st_mode = (mode_t)strtoull(at, &at, 10);
    file.status.st_size = (off_t)strtoull(at, &at, 10);
    file.status.st_ctim.tv_sec = (time_t)strtoull(at, &at, 10);
    file.status.st_ctim.tv_nsec = (long)strtoull(at, &at, 10);
    file.hash = strtoull(at, &at, 10);
    return file;
}

void snapshot_add_stamped(Snapshot *snapshot, const Subjects *used) {
    for (size_t i = 0; i < used->list.count; i++) {
        const Subject *subject = &used->list.items[i];
        if (!subject->stamp || map_get(&snapshot->by_path, subject->name))
            continue;
        WatchedFile file = read_stamp(subject->stamp);
        WatchedFile now = {0};
        bool exists = stat(subject->name, &now.status) == 0;
        bool is_young = watched_file_changed_at(&file) >= snapshot->taken_at;
        /* What the round has made and then changed again counts as new, or as never there. */
        if (!file.status.st_mode || (is_young && !(exists && is_untouched(&file, &now))))
            continue;
        file.path = arena_strdup(&snapshot->arena, subject->name);
        file.is_input = subject->kind != SUBJECT_WORD;
        file.is_unrun = subject->kind == SUBJECT_PROGRAM;
        FileOwner owner = {arena_strdup(&snapshot->arena, subject->owner), NULL};
        file.owners = arena_copy(&snapshot->arena, &owner, sizeof owner);
        WatchedFile *added = arena_copy(&snapshot->arena, &file, sizeof file);
        *map_slot(&snapshot->by_path, added->path) = added;
        VEC_PUSH(snapshot->files, added);
    }
    /* A file that the round has removed is judged as this snapshot has it. */
    for (size_t i = 0; i < used->list.count; i++) {
        const Subject *subject = &used->list.items[i];
        WatchedFile *file = map_get(&snapshot->by_path, subject->name);
        if (file) {
            file->is_output |= subject->kind == SUBJECT_OUTPUT;
            file->is_target |= subject->kind == SUBJECT_TARGET;
        }
    }
}

static uint64_t hash_of(const Scan *scan, const WatchedFile *file) {
    const WatchedFile *earlier = map_get(&scan->earlier->by_path, file->path);
    return earlier && is_untouched(earlier, file) ? earlier->hash : hash_content(file);
}

static void add_file(Scan *scan, const char *path) {
    Snapshot *snapshot = scan->snapshot;
    WatchedFile *file = map_get(&snapshot->by_path, path);
    if (map_get(&scan->logs, path))
        return;
    if (!file) {
        struct stat status;
        char real[PATH_MAX];
        notifier_add_file(scan->notifier, path);
        bool exists = lstat(path, &status) == 0;
        if (exists && S_ISLNK(status.st_mode) && realpath(path, real)) {
            notifier_add_file(scan->notifier, real);
            exists = stat(real, &status) == 0;
        }
        if (!exists || !S_ISREG(status.st_mode) || store_files_have(scan->store, &status) ||
            file_is_same(&status, &scan->streams[0]) || file_is_same(&status, &scan->streams[1]))
            return;
        file = ARENA_NEW(&snapshot->arena, WatchedFile);
        file->path = arena_strdup(&snapshot->arena, path);
        file->status = status;
        file->hash = hash_of(scan, file);
        file->is_output = map_get(&scan->outputs, path) != NULL;
        file->is_target = map_get(&scan->targets, path) != NULL;
        *map_slot(&snapshot->by_path, file->path) = file;
        VEC_PUSH(snapshot->files, file);
    }
    file->is_source |= scan->subject->kind == SUBJECT_SOURCE;
    file->is_input |= scan->subject->kind != SUBJECT_WORD;
    file->is_in_path |= scan->subject->kind == SUBJECT_PATH;
    if (scan->subject->kind == SUBJECT_PROGRAM) {
        WatchedFile found = read_stamp(scan->subject->stamp);
        file->is_unrun |= !is_untouched(&found, file);
    }
    FileOwner owner = {arena_strdup(&snapshot->arena, scan->subject->owner), file->owners};
    file->owners = arena_copy(&snapshot->arena, &owner, sizeof owner);
}

/* Editors' backups and locks, and caches, are nobody's change. */
static bool is_passed_over(SubjectKind kind, const char *name) {
    if (kind == SUBJECT_PATTERN)
        return text_equal(name, ".") || text_equal(name, "..") || text_equal(name, ".git") ||
               text_equal(name, ".insdog");
    return name[0] == '.' || name[0] == '#' || text_ends_with(name, "~") ||
           text_equal(name, "__pycache__");
}

/* The folders that a walk is in, since a link may lead back to one. */
typedef struct Trail {
    const struct Trail *outer;
    struct stat status;
} Trail;

/* For a pattern this only watches the folders. */
static void walk(Scan *scan, const char *folder, int depth, const Trail *outer) {
    Trail trail = {.outer = outer};
    bool exists = stat(folder, &trail.status) == 0;
    for (; exists && outer; outer = outer->outer)
        if (file_is_same(&outer->status, &trail.status))
            return;
    SubjectKind kind = scan->subject->kind;
    notifier_add_folder(scan->notifier, folder);
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (is_passed_over(kind, entry->d_name))
            continue;
        const char *path = path_join(&scan->snapshot->arena, folder, entry->d_name);
        struct stat status;
        if (entry->d_type != DT_REG && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
            if (depth > 0 && !store_files_have(scan->store, &status))
                walk(scan, path, depth - 1, &trail);
        } else if (kind == SUBJECT_PATH || kind == SUBJECT_TREE ||
                   (kind != SUBJECT_PATTERN &&
                    (text_ends_with(path, ".yaml") || text_ends_with(path, ".yml")))) {
            add_file(scan, path);
        }
    }
    if (entries)
        closedir(entries);
}

static void add_match(void *context, const Input *input) {
    Scan *scan = context;
    add_file(scan, subject_path(&scan->snapshot->arena, "/", input->path));
}

static void add_pattern(Scan *scan, const char *path) {
    const Subject *subject = scan->subject;
    Arena *arena = &scan->snapshot->arena;
    size_t fixed = strcspn(subject->name, "*?[{");
    int depth = INT_MAX;
    if (subject->name[fixed]) {
        const char *rest = subject->name + fixed;
        path = subject_path(arena, subject->folder,
                            path_folder(arena, arena_text(arena, subject->name, fixed)));
        depth = strchr(rest, '/') || text_ends_with(rest, "*") ? INT_MAX : 0;
    }
    walk(scan, path, depth, NULL);
    inputs_visit(scan->store, subject->folder, subject->name, add_match, scan);
}

/* NULL unless the kind tells of writing. */
static Map *written_files(Scan *scan, SubjectKind kind) {
    if (kind == SUBJECT_LOG)
        return &scan->logs;
    if (kind == SUBJECT_TARGET)
        return &scan->targets;
    return kind == SUBJECT_OUTPUT ? &scan->outputs : NULL;
}

static void add_subject(Scan *scan, const Subject *subject) {
    SubjectKind kind = subject->kind;
    if (kind == SUBJECT_SCENARIO || kind == SUBJECT_RAN || written_files(scan, kind))
        return;
    scan->subject = subject;
    const char *path = subject_path(&scan->snapshot->arena, subject->folder, subject->name);
    if (kind == SUBJECT_PATTERN)
        add_pattern(scan, path);
    else
        add_file(scan, path);
    if (kind == SUBJECT_PATH || kind == SUBJECT_TREE || kind == SUBJECT_SEARCH ||
        kind == SUBJECT_LISTING)
        walk(scan, path, kind == SUBJECT_LISTING ? 0 : INT_MAX, NULL);
}

Snapshot snapshot_take(const Subjects *loaded, const Subjects *used, const Snapshot *earlier,
                       Notifier *notifier, const char *state_folder) {
    Snapshot snapshot = {.taken_at = clock_wall()};
    Scan scan = {.snapshot = &snapshot,
                 .earlier = earlier,
                 .notifier = notifier,
                 .store = store_files_find(&snapshot.arena, state_folder)};
    fstat(STDOUT_FILENO, &scan.streams[0]);
    fstat(STDERR_FILENO, &scan.streams[1]);
    notifier_drain(notifier);
    notifier_reset(notifier);
    const Subjects *const lists[] = {loaded, used};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->list.count; i++) {
            const Subject *subject = &lists[list]->list.items[i];
            Map *written = written_files(&scan, subject->kind);
            if (written)
                *map_slot(written, subject_path(&snapshot.arena, subject->folder, subject->name)) =
                    &scan;
        }
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->list.count; i++)
            add_subject(&scan, &lists[list]->list.items[i]);
    map_free(&scan.targets);
    map_free(&scan.outputs);
    map_free(&scan.logs);
    return snapshot;
}

Changes snapshot_compare(const Snapshot *before, const Snapshot *after) {
    Changes changes = {0};
    for (size_t i = 0; i < after->files.count; i++) {
        const WatchedFile *file = after->files.items[i];
        const WatchedFile *old = map_get(&before->by_path, file->path);
        if (!old || !is_untouched(old, file))
            VEC_PUSH(changes,
                     (Change){.file = file,
                              .is_new = !old,
                              .keeps_content = old && old->hash && old->hash == file->hash &&
                                               old->status.st_mode == file->status.st_mode});
    }
    for (size_t i = 0; i < before->files.count; i++)
        if (!map_get(&after->by_path, before->files.items[i]->path))
            VEC_PUSH(changes, (Change){.file = before->files.items[i], .is_gone = true});
    return changes;
}

void snapshot_free(Snapshot *snapshot) {
    map_free(&snapshot->by_path);
    VEC_FREE(snapshot->files);
    arena_free(&snapshot->arena);
}
