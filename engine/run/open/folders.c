#include "run/open/folders.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>

#define PREFIX "/insdog-"

const char *folder_open(Run *run, const SceneRun *scene_run, Openings *openings, Fault *fault) {
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent == '/' ? parent : "/tmp";
    uint64_t lot = 0;
    if (getrandom(&lot, sizeof lot, 0) < 0)
        lot = (uint64_t)clock_wall();
    const char *path =
        arena_format(&run->arena, "%.*s" PREFIX "%016" PRIx64,
                     (int)(strlen(parent) - text_ends_with(parent, "/")), parent, lot);
    Resource *folder = debt_add_resource(run, scene_run, &openings->own,
                                         (Resource){.path = path, .is_folder = true});
    if (mkdir(path, S_IRWXU) == 0)
        return path;
    fault_set(fault, &run->arena, NULL, "cannot make the folder '%s': %s", path, strerror(errno));
    openings->own->resources = folder->older;
    journal_write(run, openings->own);
    return NULL;
}

void folder_release(const Events *events, const Resource *folder) {
    /* The path may come from the store, and a damaged one must not cost anybody's files. */
    const char *name = strrchr(folder->path, '/');
    if (name && text_starts_with(name, PREFIX) && !folder_remove(folder->path))
        events_notice(events, true, "cannot remove the folder '%s': %s", folder->path,
                      strerror(errno));
}
