#include "usage/store_files.h"

#include "base/files.h"
#include "store/store.h"

#include <limits.h>

static const char *const own_names[] = {STORE_FILE_NAMES};

struct StoreFiles {
    const char *runs; /* a real path; NULL if there is no such folder */
    struct stat entries[COUNT_OF(own_names)];
    size_t count;
};

const StoreFiles *store_files_find(Arena *arena, const char *state_folder) {
    StoreFiles *files = ARENA_NEW(arena, StoreFiles);
    char real[PATH_MAX];
    if (!state_folder)
        return files;
    for (size_t i = 0; i < COUNT_OF(own_names); i++)
        files->count +=
            stat(path_join(arena, state_folder, own_names[i]), &files->entries[files->count]) == 0;
    if (realpath(path_join(arena, state_folder, RUNS_FOLDER), real))
        files->runs = arena_strdup(arena, real);
    return files;
}

bool store_files_have(const StoreFiles *files, const struct stat *status) {
    for (size_t i = 0; i < files->count; i++)
        if (file_is_same(&files->entries[i], status))
            return true;
    return false;
}

bool store_files_enclose(const StoreFiles *files, const char *path) {
    char real[PATH_MAX];
    return files->runs && realpath(path, real) && path_within(files->runs, real);
}
