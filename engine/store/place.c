#include "store/place.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

typedef struct Search {
    const char *root; /* NULL if no folder has a mark */
    VEC(const char *) passed_over;
} Search;

/* Anybody's `.git` ends the search: nothing in it is read, and a container often runs as root in a
 * user's checkout. */
static Search search_upwards(Arena *arena, const char *start, uid_t trusted) {
    Search search = {0};
    for (const char *at = start; at[0] == '/'; at = path_folder(arena, at)) {
        const char *store = path_join(arena, at, STATE_FOLDER);
        uid_t owner = 0;
        bool is_foreign = file_is_foreign(store, trusted, &owner);
        if (is_foreign)
            VEC_PUSH(search.passed_over, ownership_text(arena, store, owner));
        if ((!is_foreign && access(store, F_OK) == 0) ||
            access(path_join(arena, at, ".git"), F_OK) == 0) {
            search.root = at;
            break;
        }
        if (!at[1])
            break;
    }
    return search;
}

const char *project_root(Arena *arena, const char *start) {
    struct stat status;
    Search search = search_upwards(arena, start, stat(start, &status) ? geteuid() : status.st_uid);
    VEC_FREE(search.passed_over);
    return text_equal(search.root, "/") ? NULL : search.root;
}

static StorePlace search_place(Arena *arena, const char *current, Buffer *error) {
    Search search = search_upwards(arena, current, geteuid());
    StorePlace place = {.passed_over = (const char **)ARENA_KEEP(arena, search.passed_over),
                        .passed_over_count = search.passed_over.count};
    VEC_FREE(search.passed_over);
    const char *homes[] = {search.root ? search.root : current, current};
    const char *folder = NULL;
    uid_t owner = 0;
    for (size_t i = 0; i < COUNT_OF(homes) && !place.folder; i++) {
        folder = path_join(arena, homes[i], STATE_FOLDER);
        place.folder = file_is_foreign(folder, geteuid(), &owner) ? NULL : folder;
    }
    if (!place.folder)
        buffer_format(error, "there is no place for the store: %s; " NAME_A_STORE,
                      ownership_text(arena, folder, owner));
    return place;
}

StorePlace store_find_place(Arena *arena, const char *given, Buffer *error) {
    if (!given || !*given)
        given = getenv("INSDOG_STATE_DIR");
    if (given && given[0] == '/')
        return (StorePlace){.folder = arena_strdup(arena, given), .is_named = true};
    char current[PATH_MAX];
    if (!getcwd(current, sizeof current)) {
        buffer_format(error, "cannot find the current folder: %s", strerror(errno));
        return (StorePlace){0};
    }
    if (given && *given)
        return (StorePlace){.folder = path_join(arena, current, given), .is_named = true};
    return search_place(arena, current, error);
}

const char *store_locate(Arena *arena, const char *given, Buffer *error) {
    return store_find_place(arena, given, error).folder;
}

bool store_exists(const char *folder) {
    Arena scratch = {0};
    bool exists = access(path_join(&scratch, folder, DATABASE_FILE), F_OK) == 0 || errno != ENOENT;
    arena_free(&scratch);
    return exists;
}
