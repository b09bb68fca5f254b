#include "usage/inputs.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/braces.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct Search {
    Arena arena;
    const StoreFiles *store;
    const char *prefix; /* of every path, left out of its name */
    InputVisitor *visit;
    void *context;
    size_t matches;
} Search;

/* The folders that the search is in, since a link may lead back to one. */
typedef struct Trail {
    const struct Trail *outer;
    const struct stat *status;
} Trail;

static void report(const Search *search, const char *path, const struct stat *status, int error) {
    search->visit(search->context, &(Input){path, path + strlen(search->prefix), status, error});
}

static bool is_worth_a_look(const char *name) {
    static const char *const passed_over[] = {".", "..", ".git", ".insdog"};
    for (size_t i = 0; name[0] == '.' && i < COUNT_OF(passed_over); i++)
        if (text_equal(name, passed_over[i]))
            return false;
    return true;
}

static void match(Search *search, const char *base, const char *pattern);
static void walk(Search *search, const char *path, const struct stat *status, const char *rest,
                 const Trail *trail);

/* `path` ends with a slash. Entries are looked up from the open folder, which spares the kernel
 * the rest of the path. */
static void walk_entries(Search *search, Buffer *path, const char *rest, const Trail *trail) {
    size_t length = path->length;
    DIR *folder = opendir(path->data);
    const struct dirent *entry = NULL;
    while (folder && (errno = 0, entry = readdir(folder))) {
        if (!is_worth_a_look(entry->d_name) || (rest && entry->d_type == DT_REG))
            continue;
        buffer_add_text(path, entry->d_name);
        struct stat status;
        bool exists = fstatat(dirfd(folder), entry->d_name, &status, 0) == 0;
        if (entry->d_type != DT_LNK || !store_files_enclose(search->store, path->data))
            walk(search, path->data, exists ? &status : NULL, rest, trail);
        buffer_set_length(path, length);
    }
    if (errno)
        report(search, path->data, NULL, errno);
    if (folder)
        closedir(folder);
}

/* With `rest`, matches `rest` below the path and below each folder in it; without, takes every
 * file. */
static void walk(Search *search, const char *path, const struct stat *status, const char *rest,
                 const Trail *trail) {
    if (status && store_files_have(search->store, status))
        return;
    if (!status || !S_ISDIR(status->st_mode)) {
        if (!rest)
            report(search, path, status, 0);
        return;
    }
    for (const Trail *at = trail; at; at = at->outer)
        if (file_is_same(at->status, status))
            return;
    Buffer inside = {0};
    buffer_format(&inside, "%s%s", path, text_ends_with(path, "/") ? "" : "/");
    if (rest)
        match(search, inside.data, rest);
    walk_entries(search, &inside, rest, &(Trail){trail, status});
    buffer_free(&inside);
}

/* Only a folder or a link can lead into the store, so the matches in one folder share a look. */
static void walk_matches(Search *search, char *const *paths, size_t count, const char *rest) {
    const char *last_folder = NULL;
    bool is_in_store = false;
    for (size_t i = 0; i < count; i++) {
        const char *folder = path_folder(&search->arena, paths[i]);
        if (!text_equal(folder, last_folder))
            is_in_store = store_files_enclose(search->store, folder);
        last_folder = folder;
        struct stat status;
        bool exists = lstat(paths[i], &status) == 0;
        bool is_link = exists && S_ISLNK(status.st_mode);
        search->matches += !rest;
        if (is_in_store || (is_link && store_files_enclose(search->store, paths[i])))
            continue;
        exists = is_link ? stat(paths[i], &status) == 0 : exists;
        walk(search, paths[i], exists ? &status : NULL, rest, NULL);
    }
}

/* `base` is a literal path that is empty or ends with a slash. */
static void match(Search *search, const char *base, const char *pattern) {
    const char *stars = strstr(pattern, "**");
    if (stars && stars > pattern && stars[-1] != '/')
        stars = NULL;
    const char *rest = NULL;
    if (stars && stars[2] && !text_equal(stars + 2, "/"))
        rest = stars[2] == '/' ? stars + 3 : stars + 1;
    int length = (int)(stars ? (size_t)(stars - pattern) : strlen(pattern));
    glob_t found = {0};
    braces_glob(
        arena_format(&search->arena, "%s%.*s", glob_escape(&search->arena, base), length, pattern),
        &found);
    walk_matches(search, found.gl_pathv, found.gl_pathc, rest);
    globfree(&found);
}

size_t inputs_visit(const StoreFiles *store, const char *folder, const char *pattern,
                    InputVisitor *visit, void *context) {
    Search search = {.store = store, .visit = visit, .context = context};
    search.prefix = pattern[0] == '/' ? "" : path_join(&search.arena, folder, "");
    char *literal = arena_format(&search.arena, "%s%s", search.prefix, pattern);
    if (access(literal, F_OK) == 0)
        walk_matches(&search, &literal, 1, NULL);
    else
        match(&search, search.prefix, pattern);
    arena_free(&search.arena);
    return search.matches;
}
