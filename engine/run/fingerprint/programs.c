#include "run/fingerprint/programs.h"

#include "base/files.h"
#include "base/text.h"
#include "run/fingerprint/commands.h"
#include "run/fingerprint/inputs.h"
#include "store/place.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_SCRIPT = 1024 * 1024 };

typedef struct Finder {
    Arena *arena;
    const StoreFiles *store;
    const char *folder; /* the scene's */
    const char *root;   /* the project's */
    Map settled;        /* the paths that were found or overwritten */
    VEC(Program) programs;
    VEC(const char *) makefiles;
    Buffer arguments;
    size_t run_count;
} Finder;

/* Drops `.` and doubled slashes, and each `..` with the folder before it unless that is a link. */
static const char *tidy_path(Arena *arena, const char *path) {
    Buffer tidy = {0};
    for (const char *at = path; *(at += strspn(at, "/"));) {
        size_t length = strcspn(at, "/");
        const char *last = path_name(buffer_text(&tidy));
        struct stat status;
        if (length == 2 && text_starts_with(at, "..") && *last && !text_equal(last, "..") &&
            lstat(buffer_text(&tidy), &status) == 0 && S_ISDIR(status.st_mode))
            buffer_set_length(&tidy, (size_t)(last - buffer_text(&tidy)) - 1);
        else if (length != 1 || *at != '.')
            buffer_format(&tidy, "/%.*s", (int)length, at);
        at += length;
    }
    return buffer_finish(&tidy, arena);
}

/* Returns whether this is the first time. */
static bool settle(Finder *finder, const char *path) {
    void **mark = map_slot(&finder->settled, path);
    bool is_first = !*mark;
    *mark = finder;
    return is_first;
}

static bool is_in_project(const Finder *finder, const char *path) {
    char real[PATH_MAX];
    return path_within(finder->root, path) || path_within(finder->folder, path) ||
           (realpath(path, real) && path_within(finder->root, real));
}

/* What is reached from a scenario file by relative paths alone counts as the project's. */
static void add_file(Finder *finder, FileUse use, const char *written, bool is_relative) {
    Program program = {.path = tidy_path(finder->arena, written)};
    if (stat(program.path, &program.status) != 0 || !S_ISREG(program.status.st_mode))
        return;
    if (use == USE_MAKEFILE) {
        VEC_PUSH(finder->makefiles, program.path);
        return;
    }
    if (!(is_relative || is_in_project(finder, program.path)) ||
        store_files_have(finder->store, &program.status) ||
        store_files_enclose(finder->store, program.path) || !settle(finder, program.path))
        return;
    program.name = path_within(finder->folder, program.path);
    program.name = program.name ? program.name : program.path;
    VEC_PUSH(finder->programs, program);
}

static void note_use(void *context, const Shell *shell, FileUse use, const char *path) {
    Finder *finder = context;
    if (use == USE_MENTIONS) {
        buffer_format(&finder->arguments, "%s\n", path);
        return;
    }
    Arena *arena = finder->arena;
    const char *base =
        path[0] == '/' ? "" : path_join(arena, path_join(arena, shell->home, shell->folder), "");
    const char *literal = arena_format(arena, "%s%s", base, path);
    bool is_relative = path[0] != '/' && shell->folder[0] != '/';
    finder->run_count += use == USE_RUNS;
    if (use == USE_WRITES) {
        buffer_format(&finder->arguments, "%s\n", path);
        settle(finder, tidy_path(arena, literal));
    } else if (access(literal, F_OK) == 0) {
        add_file(finder, use, literal, is_relative);
    } else {
        glob_t found = inputs_glob(base, path, strlen(path));
        for (size_t i = 0; i < found.gl_pathc; i++)
            add_file(finder, use, found.gl_pathv[i], is_relative);
        globfree(&found);
    }
}

Programs programs_find(Arena *arena, const Scenario *scenario, const Scene *const *scenes,
                       size_t count, const Scope *variables, const StoreFiles *store) {
    Finder finder = {.arena = arena, .store = store};
    finder.folder = scene_folder(scenario, scenes[count - 1]);
    finder.root = project_root(arena, finder.folder);
    finder.root = finder.root ? finder.root : finder.folder;
    for (size_t i = 0; i < count; i++) {
        const Scope *seen = scope_set_all(arena, variables, scenes[i]->extras->row);
        for (size_t step = 0; step < scenes[i]->step_count; step++)
            step_visit_file_uses(arena, scenario, scenes[i], &scenes[i]->steps[step], seen,
                                 note_use, &finder);
    }
    Programs programs = {ARENA_KEEP(arena, finder.programs),
                         finder.programs.count,
                         buffer_finish(&finder.arguments, arena),
                         (const char **)ARENA_KEEP(arena, finder.makefiles),
                         finder.makefiles.count,
                         finder.run_count};
    map_free(&finder.settled);
    VEC_FREE(finder.programs);
    VEC_FREE(finder.makefiles);
    return programs;
}

static bool is_binary(const char *path) {
    char start[1024];
    int descriptor = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
    if (descriptor < 0)
        return false;
    ssize_t length = read(descriptor, start, sizeof start);
    close(descriptor);
    return length > 0 && memchr(start, '\0', (size_t)length);
}

static bool file_mentions(const char *path, const char *name) {
    Buffer text = {0};
    bool mentions = file_read(path, LONGEST_SCRIPT, &text) && strstr(buffer_text(&text), name);
    buffer_free(&text);
    return mentions;
}

static bool is_in_output_folder(const char *name) {
    static const char *const folders[] = {"build/", "dist/", "out/", "target/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (text_starts_with(name, folders[i]))
            return true;
    return false;
}

bool programs_may_build(const Programs *programs, const Program *program) {
    const char *name = path_name(program->path);
    if (strstr(programs->arguments, name))
        return true;
    for (size_t i = 0; i < programs->makefile_count; i++)
        if (file_mentions(programs->makefiles[i], name))
            return true;
    for (size_t i = 0; i < programs->count; i++)
        if (!text_equal(programs->items[i].path, program->path) &&
            file_mentions(programs->items[i].path, name))
            return true;
    return programs->run_count > 1 &&
           (is_in_output_folder(program->name) || is_binary(program->path));
}
