#include "run/workspace.h"

#include "base/files.h"

#include <ctype.h>
#include <dirent.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_LOG_NAME = 60 };

typedef struct Spare {
    const char *path; /* NULL if the slot has no folder */
    DIR *listing;
    bool in_use;
} Spare;

struct Workspace {
    const char *folder;
    bool is_made;
    uint64_t folders, files; /* named so far */
    VEC(Spare) spares;       /* by slot */
    Arena arena;
};

Workspace *workspace_new(const char *state_folder, int64_t run_id) {
    Workspace *workspace = xcalloc(1, sizeof *workspace);
    workspace->folder = arena_format(&workspace->arena, "%s/runs/%" PRId64, state_folder, run_id);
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
    return arena_format(arena, "%s/export-%" PRIu64, made_folder(workspace), ++workspace->files);
}

const char *workspace_log_file(Workspace *workspace, Arena *arena, const char *scene) {
    char *name = arena_text(arena, scene, strnlen(scene, LONGEST_LOG_NAME));
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
    return arena_format(arena, "%s/%s-%" PRIu64 ".log", made_folder(workspace), name,
                        ++workspace->files);
}
