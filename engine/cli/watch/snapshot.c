#include "cli/watch/snapshot.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/inputs.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_HASHED = 1 << 18 };

typedef struct Scan {
    Snapshot *snapshot;
    const Snapshot *earlier;
    Notifier *notifier;
    const StoreFiles *store;
    const Subject *subject;
    Map outputs, logs;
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

static uint64_t hash_of(const Scan *scan, const WatchedFile *file) {
    const WatchedFile *earlier = map_get(&scan->earlier->by_path, file->path);
    if (earlier && is_untouched(earlier, file))
        return earlier->hash;
    Buffer bytes = {0};
    uint64_t hash = 0;
    if (file->status.st_size <= LONGEST_HASHED && file_read(file->path, LONGEST_HASHED, &bytes))
        hash = hash_bytes(buffer_text(&bytes), bytes.length) | 1;
    buffer_free(&bytes);
    return hash;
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
        *map_slot(&snapshot->by_path, file->path) = file;
        VEC_PUSH(snapshot->files, file);
    }
    file->is_source |= scan->subject->kind == SUBJECT_SOURCE;
    file->is_input |= scan->subject->kind != SUBJECT_WORD;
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

/* For a pattern this only watches the folders. Links to folders are not followed. */
static void walk(Scan *scan, const char *folder, int depth) {
    SubjectKind kind = scan->subject->kind;
    notifier_add_folder(scan->notifier, folder);
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (is_passed_over(kind, entry->d_name))
            continue;
        const char *path = path_join(&scan->snapshot->arena, folder, entry->d_name);
        struct stat status;
        if (entry->d_type != DT_REG && lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
            if (depth > 0 && !store_files_have(scan->store, &status))
                walk(scan, path, depth - 1);
        } else if (kind == SUBJECT_TREE ||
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
    walk(scan, path, depth);
    inputs_visit(scan->store, subject->folder, subject->name, add_match, scan);
}

static void add_subject(Scan *scan, const Subject *subject) {
    SubjectKind kind = subject->kind;
    if (kind == SUBJECT_SCENARIO || kind == SUBJECT_OUTPUT || kind == SUBJECT_LOG)
        return;
    scan->subject = subject;
    const char *path = subject_path(&scan->snapshot->arena, subject->folder, subject->name);
    if (kind == SUBJECT_PATTERN)
        add_pattern(scan, path);
    else
        add_file(scan, path);
    if (kind == SUBJECT_TREE || kind == SUBJECT_SEARCH || kind == SUBJECT_LISTING)
        walk(scan, path, kind == SUBJECT_LISTING ? 0 : INT_MAX);
}

Snapshot snapshot_take(const Subjects *subjects, const Snapshot *earlier, Notifier *notifier,
                       const char *state_folder) {
    Snapshot snapshot = {.taken_at = clock_wall()};
    Scan scan = {.snapshot = &snapshot,
                 .earlier = earlier,
                 .notifier = notifier,
                 .store = store_files_find(&snapshot.arena, state_folder)};
    fstat(STDOUT_FILENO, &scan.streams[0]);
    fstat(STDERR_FILENO, &scan.streams[1]);
    notifier_drain(notifier);
    notifier_reset(notifier);
    for (size_t i = 0; i < subjects->list.count; i++) {
        const Subject *subject = &subjects->list.items[i];
        if (subject->kind == SUBJECT_OUTPUT || subject->kind == SUBJECT_LOG)
            *map_slot(subject->kind == SUBJECT_LOG ? &scan.logs : &scan.outputs,
                      subject_path(&snapshot.arena, subject->folder, subject->name)) = &scan;
    }
    for (size_t i = 0; i < subjects->list.count; i++)
        add_subject(&scan, &subjects->list.items[i]);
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
