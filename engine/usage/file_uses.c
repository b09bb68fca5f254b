#include "usage/file_uses.h"

#include "base/files.h"
#include "base/text.h"

#include <string.h>

typedef struct UsedFile {
    const char *path;
    bool is_glob;
    bool is_read, is_run, is_written;
    bool was_absent;    /* at its first use */
    struct stat status; /* at that time, unless it was absent */
    const char *state;  /* at its first use other than a write; NULL if there is none */
} UsedFile;

struct FileUses {
    Project *project;
    Micros run_began;
    Map by_path;
    VEC(UsedFile *) files;
};

FileUses *file_uses_new(Project *project, Micros run_began) {
    FileUses *uses = xcalloc(1, sizeof *uses);
    *uses = (FileUses){.project = project, .run_began = run_began};
    return uses;
}

/* NULL for a path that does not count. */
static UsedFile *find_or_add(FileUses *uses, const char *written) {
    Project *project = uses->project;
    UsedFile file = {.path = path_tidy(project->arena, written)};
    UsedFile *known = map_get(&uses->by_path, file.path);
    if (known || project_ignores(project, file.path) || strstr(file.path, "/.insdog/"))
        return known;
    const StoreFiles *store = project_store_files(project);
    file.was_absent = stat(file.path, &file.status) != 0;
    if (store_files_enclose(store,
                            file.was_absent ? path_folder(project->arena, file.path) : file.path) ||
        (!file.was_absent &&
         (!S_ISREG(file.status.st_mode) || store_files_have(store, &file.status))))
        return NULL;
    known = arena_copy(project->arena, &file, sizeof file);
    *map_slot(&uses->by_path, known->path) = known;
    VEC_PUSH(uses->files, known);
    return known;
}

/* What cannot be read cannot be shown to be unchanged either. */
static const char *probe(const FileUses *uses, const UsedFile *file) {
    const char *state =
        fact_probe(uses->project, file->is_glob ? FACT_GLOB : FACT_CONTENT, file->path, NULL);
    return state ? state : STATE_OUTDATED;
}

void file_uses_note(FileUses *uses, const char *path, FileUse use) {
    UsedFile *file = find_or_add(uses, path);
    if (!file)
        return;
    file->is_read |= use == FILE_IS_READ;
    file->is_run |= use == FILE_IS_RUN;
    file->is_written |= use == FILE_IS_WRITTEN;
    if (use != FILE_IS_WRITTEN && !file->state)
        file->state = probe(uses, file);
}

void file_uses_note_glob(FileUses *uses, const char *glob) {
    UsedFile *file = find_or_add(uses, glob);
    if (!file || file->state)
        return;
    file->is_glob = true;
    file->state = probe(uses, file);
}

static bool was_rewritten(const UsedFile *file) {
    struct stat now;
    if (stat(file->path, &now) != 0)
        return !file->was_absent;
    const struct stat *then = &file->status;
    return file->was_absent || !file_is_same(then, &now) || then->st_size != now.st_size ||
           then->st_mtim.tv_sec != now.st_mtim.tv_sec ||
           then->st_mtim.tv_nsec != now.st_mtim.tv_nsec;
}

/* A text that a step reads, and that is older than the run, is more likely a person's work. */
static bool may_be_data(const FileUses *uses, const UsedFile *file) {
    if (file->was_absent)
        return true;
    if (file->is_run || path_names_program(file->path))
        return false;
    Micros changed_at = file->status.st_ctim.tv_sec * SECOND + file->status.st_ctim.tv_nsec / 1000;
    return !file->is_read || changed_at >= uses->run_began || file_is_binary(file->path);
}

/* Nobody edits a binary by hand, so one that changes during `make && ./server` was built. */
static bool is_own_writing(const FileUses *uses, const UsedFile *file) {
    if (!was_rewritten(file))
        return false;
    if (file->is_written || file->was_absent)
        return true;
    return (may_be_data(uses, file) || file_is_binary(file->path)) &&
           !project_tracks(uses->project, file->path);
}

/* The fact has no path if there is nothing to keep. */
static FileFact conclude(const FileUses *uses, const UsedFile *file) {
    FileFact fact = {FACT_CONTENT, .path = file->path, .state = file->state};
    if (file->is_glob) {
        fact.kind = FACT_GLOB;
        fact.may_be_data = !path_names_program(file->path);
        fact.state = fact.may_be_data ? probe(uses, file) : file->state;
        return fact;
    }
    bool is_own = is_own_writing(uses, file);
    struct stat status;
    bool exists = stat(file->path, &status) == 0;
    if (is_own &&
        !(file->is_run && exists && S_ISREG(status.st_mode) && !text_ends_with(file->path, ".sql")))
        return (FileFact){FACT_OUTPUT, .path = file->path, .state = STATE_ABSENT};
    /* Most words of a command name no file at all. */
    if (!file->state || (!exists && file->was_absent && !file->is_read && !file->is_run))
        return (FileFact){0};
    /* A program that the scene has built counts as it was built. */
    fact.state = probe(uses, file);
    fact.may_be_data = !is_own && may_be_data(uses, file);
    if (!is_own && fact_contents_differ(file->state, fact.state))
        fact.state = STATE_OUTDATED;
    return fact;
}

void file_uses_end(FileUses *uses, FileFacts *facts) {
    for (size_t i = 0; facts && i < facts->count; i++) {
        UsedFile *known = map_get(&uses->by_path, facts->items[i].path);
        if (known)
            known->path = NULL;
    }
    for (size_t i = 0; facts && i < uses->files.count; i++) {
        const UsedFile *file = uses->files.items[i];
        FileFact fact = file->path ? conclude(uses, file) : (FileFact){0};
        if (fact.path)
            VEC_PUSH(*facts, fact);
    }
    map_free(&uses->by_path);
    VEC_FREE(uses->files);
    free(uses);
}
