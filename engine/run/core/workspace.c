#include "run/core/workspace.h"

#include "base/files.h"
#include "base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STEPS_FILE "steps"
#define EXPORT_PREFIX "export-"
enum { LONGEST_LOG_NAME = 60, STEPS_FILE_LIMIT = 64 * 1024 * 1024 };

_Static_assert(sizeof(Group) == 104, "a later release reads the steps that this one noted");

typedef struct Spare {
    const char *path; /* NULL if the slot has no folder */
    DIR *listing;
    bool in_use;
} Spare;

struct Workspace {
    const char *folder;
    bool is_made;
    int steps; /* the file of running steps: a Group for each slot; -1 until the first */
    uint64_t folders, files; /* named so far */
    VEC(Spare) spares;       /* by slot */
    Arena arena;
};

static const char *folder_of_run(Arena *arena, const char *state_folder, int64_t run_id) {
    return arena_format(arena, "%s/runs/%" PRId64, state_folder, run_id);
}

Workspace *workspace_new(const char *state_folder, int64_t run_id) {
    Workspace *workspace = xcalloc(1, sizeof *workspace);
    workspace->folder = folder_of_run(&workspace->arena, state_folder, run_id);
    workspace->steps = -1;
    return workspace;
}

static void retire(Spare *spare) {
    if (spare->listing)
        closedir(spare->listing);
    *spare = (Spare){0};
}

void workspace_free(Workspace *workspace) {
    for (size_t i = 0; i < workspace->spares.count; i++) {
        if (workspace->spares.items[i].path)
            rmdir(workspace->spares.items[i].path);
        retire(&workspace->spares.items[i]);
    }
    if (workspace->steps >= 0) {
        close(workspace->steps);
        unlink(path_join(&workspace->arena, workspace->folder, STEPS_FILE));
    }
    if (workspace->is_made)
        rmdir(workspace->folder);
    VEC_FREE(workspace->spares);
    arena_free(&workspace->arena);
    free(workspace);
}

/* If it cannot be made, whatever writes to it fails and says why. */
static const char *made_folder(Workspace *workspace) {
    if (!workspace->is_made)
        workspace->is_made = folder_make(workspace->folder, S_IRWXU);
    return workspace->folder;
}

const char *workspace_artifacts(Workspace *workspace, int slot) {
    while (workspace->spares.count <= (size_t)slot)
        VEC_PUSH(workspace->spares, (Spare){0});
    Spare *spare = &workspace->spares.items[slot];
    if (!spare->path) {
        spare->path = arena_format(&workspace->arena, "%s/%" PRIu64, made_folder(workspace),
                                   ++workspace->folders);
        folder_make(spare->path, S_IRWXU);
        spare->listing = opendir(spare->path);
    }
    spare->in_use = true;
    return spare->path;
}

const char *workspace_take_artifacts(Workspace *workspace, int slot, bool may_fill_later) {
    Spare *spare = (size_t)slot < workspace->spares.count ? &workspace->spares.items[slot] : NULL;
    if (!spare || !spare->in_use)
        return NULL;
    enum { DOT_ENTRIES = 2 };
    int entries = 0; /* stays 0 if the folder was removed */
    if (spare->listing)
        rewinddir(spare->listing);
    while (spare->listing && entries <= DOT_ENTRIES && readdir(spare->listing))
        entries++;
    const char *filled = entries > DOT_ENTRIES ? spare->path : NULL;
    spare->in_use = false;
    if (entries != DOT_ENTRIES || may_fill_later)
        retire(spare);
    return filled;
}

const char *workspace_export_file(Workspace *workspace, Arena *arena) {
    return arena_format(arena, "%s/" EXPORT_PREFIX "%" PRIu64, made_folder(workspace),
                        ++workspace->files);
}

const char *workspace_log_file(Workspace *workspace, Arena *arena, const char *scene) {
    workspace->is_made = false; /* a step may have removed it */
    char *name = arena_text(arena, scene, strnlen(scene, LONGEST_LOG_NAME));
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
    return arena_format(arena, "%s/%s-%" PRIu64 ".log", made_folder(workspace), name,
                        ++workspace->files);
}

void workspace_note_step(Workspace *workspace, int slot, const Group *group) {
    static const Group none;
    if (workspace->steps < 0 && group)
        workspace->steps = open(path_join(&workspace->arena, made_folder(workspace), STEPS_FILE),
                                O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
    /* On a full disk the step runs unnoted; the store reports that disk. */
    ssize_t written =
        pwrite(workspace->steps, group ? group : &none, sizeof none, slot * (off_t)sizeof none);
    (void)written;
}

GroupVec workspace_steps_of_dead(const char *state_folder, int64_t run_id) {
    Arena arena = {0};
    Buffer bytes = {0};
    GroupVec groups = {0};
    file_read(path_join(&arena, folder_of_run(&arena, state_folder, run_id), STEPS_FILE),
              STEPS_FILE_LIMIT, &bytes);
    for (size_t at = 0; at + sizeof(Group) <= bytes.length; at += sizeof(Group)) {
        Group group;
        memcpy(&group, bytes.data + at, sizeof group);
        group.boot[sizeof group.boot - 1] = group.mark[sizeof group.mark - 1] = '\0';
        if (group.mark[0])
            VEC_PUSH(groups, group);
    }
    buffer_free(&bytes);
    arena_free(&arena);
    return groups;
}

void workspace_tidy_dead(const char *state_folder, int64_t run_id) {
    Arena arena = {0};
    const char *path = folder_of_run(&arena, state_folder, run_id);
    DIR *folder = folder_list_unlinked(path);
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        bool is_ours =
            text_equal(entry->d_name, STEPS_FILE) || text_starts_with(entry->d_name, EXPORT_PREFIX);
        unlinkat(dirfd(folder), entry->d_name, is_ours ? 0 : AT_REMOVEDIR); /* if it is empty */
    }
    if (folder)
        closedir(folder);
    rmdir(path);
    arena_free(&arena);
}
