#include "cli/owner_files.h"

#include "base/files.h"
#include "cli/workload.h"
#include "scenario/load/load.h"

#include <sys/stat.h>

typedef struct OwnerFile {
    Suite suite;
    bool is_loaded;
} OwnerFile;

static const Suite *read_file(ScenarioFiles *files, const char *path) {
    OwnerFiles *self = (OwnerFiles *)files;
    OwnerFile *file = map_get(&self->by_path, path);
    if (!file) {
        file = ARENA_NEW(&self->arena, OwnerFile);
        *map_slot(&self->by_path, arena_strdup(&self->arena, path)) = file;
        LoadOptions options = {path_beside_program(&self->arena, STD_FOLDER),
                               &self->catalog->finder};
        Diagnostics unheard = {0};
        struct stat status;
        /* A scenario may have come from a pipe, whose name now means something else. */
        file->is_loaded = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                          suite_load(&file->suite, &path, 1, &options, &unheard);
        diagnostics_free(&unheard);
    }
    return file->is_loaded ? &file->suite : NULL;
}

OwnerFiles owner_files_make(Catalog *catalog) {
    return (OwnerFiles){.files.read = read_file, .catalog = catalog};
}

void owner_files_free(OwnerFiles *files) {
    for (size_t i = 0; i < files->by_path.capacity; i++)
        if (files->by_path.entries[i].key)
            suite_free(&((OwnerFile *)files->by_path.entries[i].value)->suite);
    map_free(&files->by_path);
    arena_free(&files->arena);
}
