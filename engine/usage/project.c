#include "usage/project.h"

#include "base/files.h"
#include "base/text.h"
#include "process/spawn.h"
#include "scenario/model/reach.h"
#include "store/place.h"
#include "usage/braces.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef VEC(const char *) Texts;

static const char *const *finish_list(Arena *arena, Texts *texts) {
    VEC_PUSH(*texts, NULL);
    const char *const *list = ARENA_KEEP(arena, *texts);
    VEC_FREE(*texts);
    return list;
}

static const char *find_root(Arena *arena, const Scenario *scenario) {
    const char *folder = path_folder(arena, scenario->library->key);
    const char *root = project_root(arena, folder);
    char current[PATH_MAX];
    if (!root && getcwd(current, sizeof current) && current[1] && path_within(current, folder))
        return arena_strdup(arena, current);
    return root ? root : folder;
}

static const char *const *list_folders(Arena *arena, const Scenario *scenario, const Scene *scene) {
    Texts folders = {0};
    Reach reach = {.scenario = scenario, .ways = REACH_MEMBERS};
    reach_add(&reach, scene);
    while ((scene = reach_next(&reach)))
        if (!folders.count || VEC_LAST(folders) != scene_folder(scenario, scene))
            VEC_PUSH(folders, scene_folder(scenario, scene));
    reach_free(&reach);
    return finish_list(arena, &folders);
}

typedef struct IgnoreList {
    Project *project;
    Texts globs;
} IgnoreList;

static void add_ignored(void *context, const char *glob) {
    IgnoreList *list = context;
    Arena *arena = list->project->arena;
    const char *folder = list->project->folder;
    for (; text_starts_with(glob, "../"); glob += strlen("../"))
        folder = path_folder(arena, folder);
    VEC_PUSH(list->globs, path_tidy(arena, path_join(arena, glob_escape(arena, folder), glob)));
}

Project *project_open(Arena *arena, const Scenario *scenario, const Scene *scene,
                      const char *state_folder) {
    Project *project = ARENA_NEW(arena, Project);
    *project = (Project){.arena = arena,
                         .root = find_root(arena, scenario),
                         .folder = scene_folder(scenario, scene),
                         .folders = list_folders(arena, scenario, scene),
                         .state_folder = state_folder};
    IgnoreList ignored = {.project = project};
    const Reuse *reuse = scene->extras->reuse;
    for (size_t i = 0; reuse && i < reuse->ignored.count; i++)
        braces_expand(reuse->ignored.items[i]->text, add_ignored, &ignored);
    project->ignored = finish_list(arena, &ignored.globs);
    return project;
}

void project_release(Project *project, bool saves) {
    if (project->cache)
        hash_cache_close(project->cache, saves);
    project->cache = NULL;
}

const StoreFiles *project_store_files(Project *project) {
    if (!project->store)
        project->store = store_files_find(project->arena, project->state_folder);
    return project->store;
}

HashCache *project_hash_cache(Project *project) {
    if (!project->cache)
        project->cache = hash_cache_new(project->state_folder);
    return project->cache;
}

bool project_has(const Project *project, const char *path) {
    for (const char *const *folder = project->folders; *folder; folder++)
        if (path_within(*folder, path))
            return true;
    char real[PATH_MAX];
    return path_within(project->root, path) ||
           (realpath(path, real) && path_within(project->root, real));
}

/* Whether the glob matches the path or a folder above it. Both start with a slash, or have ended.
 */
static bool glob_covers(const char *glob, const char *path) {
    if (!*glob)
        return true;
    if (!*path)
        return false;
    char pattern[NAME_MAX + 1];
    char name[NAME_MAX + 1];
    int pattern_length = (int)strcspn(glob + 1, "/");
    int name_length = (int)strcspn(path + 1, "/");
    (void)snprintf(pattern, sizeof pattern, "%.*s", pattern_length, glob + 1);
    (void)snprintf(name, sizeof name, "%.*s", name_length, path + 1);
    const char *glob_rest = glob + 1 + pattern_length;
    const char *path_rest = path + 1 + name_length;
    if (text_starts_with(pattern, "**") &&
        (glob_covers(glob, path_rest) || (!pattern[2] && glob_covers(glob_rest, path))))
        return true;
    return fnmatch(pattern, name, 0) == 0 && glob_covers(glob_rest, path_rest);
}

bool project_ignores(const Project *project, const char *path) {
    for (const char *const *glob = project->ignored; *glob; glob++)
        if (glob_covers(*glob, path))
            return true;
    return false;
}

/* In a linked work tree or a submodule, `.git` is a file. */
static bool has_repository(const Project *project) {
    Arena *arena = project->arena;
    struct stat status;
    for (const char *at = project->root; at[0] == '/' && at[1]; at = path_folder(arena, at))
        if (stat(path_join(arena, at, ".git"), &status) == 0)
            return !S_ISDIR(status.st_mode) ||
                   access(path_join(arena, at, ".git/index"), F_OK) == 0;
    return false;
}

bool project_tracks(const Project *project, const char *path) {
    enum { GIT_NO_MATCH = 1 };
    if (!has_repository(project))
        return false;
    const char *const arguments[] = {
        "git", "-c", "core.fsmonitor=false", "ls-files", "--error-unmatch", "--", path, NULL};
    Spawn spawn = {arguments,     (const char *const *)environ,
                   project->root, NO_DESCRIPTOR,
                   NO_DESCRIPTOR, NO_DESCRIPTOR,
                   NO_DESCRIPTOR, .session = SPAWN_DETACHED};
    pid_t git = 0;
    int status = 0;
    return process_spawn(&spawn, &git) != 0 || waitpid(git, &status, 0) != git ||
           !WIFEXITED(status) || WEXITSTATUS(status) != GIT_NO_MATCH;
}

bool path_names_program(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot && text_lists_word("sh bash zsh py js mjs cjs ts rb pl php lua sql awk sed tcl exp "
                                  "ps1 go java jar cmake R jl exs groovy",
                                  dot + 1);
}

/* Returns how many bytes of the file's start it has read. */
static size_t read_start(const char *path, char *start, size_t size) {
    int descriptor = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
    if (descriptor < 0)
        return 0;
    ssize_t length = read(descriptor, start, size);
    close(descriptor);
    return length > 0 ? (size_t)length : 0;
}

bool file_is_program(const char *path, const struct stat *status) {
    char start[2];
    return path_names_program(path) || (status->st_mode & S_IXUSR) ||
           (read_start(path, start, sizeof start) == sizeof start && memcmp(start, "#!", 2) == 0);
}

bool file_is_binary(const char *path) {
    char start[1024];
    return memchr(start, '\0', read_start(path, start, sizeof start)) != NULL;
}
