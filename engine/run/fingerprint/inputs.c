#include "run/fingerprint/inputs.h"

#include "base/files.h"
#include "base/sha256.h"
#include "base/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Search {
    Arena arena;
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

static void report(const Search *search, const char *path, const char *hash) {
    search->visit(search->context, path + strlen(search->prefix), hash);
}

static void hash_file(const Search *search, const char *path) {
    char chunk[64 * 1024];
    Sha256 hash;
    sha256_begin(&hash);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t got = -1;
    while (descriptor >= 0 && (got = read(descriptor, chunk, sizeof chunk)) > 0)
        sha256_add(&hash, chunk, (size_t)got);
    Digest digest = sha256_end(&hash);
    report(search, path, got == 0 ? digest.hex : NULL);
    if (descriptor >= 0)
        close(descriptor);
}

static int is_worth_a_look(const struct dirent *entry) {
    static const char *const passed_over[] = {".", "..", ".git", ".insdog"};
    for (size_t i = 0; i < COUNT_OF(passed_over); i++)
        if (text_equal(entry->d_name, passed_over[i]))
            return 0;
    return 1;
}

static void match(Search *search, const char *base, const char *pattern);

/* With `rest`, matches `rest` below the path and below each folder in it; without, takes every
 * file. */
static void walk(Search *search, const char *path, const char *rest, const Trail *trail) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists || !S_ISDIR(status.st_mode)) {
        if (!rest && exists && S_ISREG(status.st_mode))
            hash_file(search, path);
        else if (!rest)
            report(search, path, exists ? "special file" : "dangling link");
        return;
    }
    for (const Trail *at = trail; at; at = at->outer)
        if (at->status->st_ino == status.st_ino && at->status->st_dev == status.st_dev)
            return;
    Trail here = {trail, &status};
    const char *slash = text_ends_with(path, "/") ? "" : "/";
    if (rest)
        match(search, arena_format(&search->arena, "%s%s", path, slash), rest);
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_worth_a_look, alphasort);
    if (count < 0)
        report(search, path, NULL);
    for (int i = 0; i < count; i++) {
        walk(search, arena_format(&search->arena, "%s%s%s", path, slash, entries[i]->d_name), rest,
             &here);
        free(entries[i]);
    }
    free((void *)entries);
}

/* `base` is a literal path that is empty or ends with a slash. */
static void match(Search *search, const char *base, const char *pattern) {
    const char *stars = strstr(pattern, "**");
    if (stars && stars > pattern && stars[-1] != '/')
        stars = NULL;
    const char *rest = NULL;
    if (stars && stars[2] && !text_equal(stars + 2, "/"))
        rest = stars[2] == '/' ? stars + 3 : stars + 1;
    Buffer escaped = {0};
    for (const char *at = base; *at; at++)
        buffer_format(&escaped, "%s%c", strchr("*?[]{}\\", *at) ? "\\" : "", *at);
    buffer_add(&escaped, pattern, stars ? (size_t)(stars - pattern) : strlen(pattern));
    glob_t found = {0};
    glob(escaped.data, GLOB_BRACE, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        search->matches += !rest;
        walk(search, found.gl_pathv[i], rest, NULL);
    }
    globfree(&found);
    buffer_free(&escaped);
}

size_t inputs_visit(const char *folder, const char *pattern, InputVisitor *visit, void *context) {
    Search search = {.visit = visit, .context = context};
    search.prefix = pattern[0] == '/' ? "" : path_join(&search.arena, folder, "");
    const char *literal = arena_format(&search.arena, "%s%s", search.prefix, pattern);
    if (access(literal, F_OK) == 0) {
        search.matches = 1;
        walk(&search, literal, NULL, NULL);
    } else {
        match(&search, search.prefix, pattern);
    }
    arena_free(&search.arena);
    return search.matches;
}

void inputs_visit_file(const char *path, InputVisitor *visit, void *context) {
    hash_file(&(Search){.prefix = "", .visit = visit, .context = context}, path);
}
