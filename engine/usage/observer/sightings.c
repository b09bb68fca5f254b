#include "usage/observer/sightings.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINKS = 40, LONGEST_INTERPRETER_LINE = 256 };

/* The resolution of one path. */
typedef struct Walk {
    Sightings *seen;
    pid_t thread;
    int links_left;
} Walk;

void sightings_note_gap(Sightings *seen, const char *format, ...) {
    Buffer text = {0};
    if (seen->gap)
        return;
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    seen->gap = buffer_finish(&text, &seen->arena);
}

static Sighting *sighting_at(Sightings *seen, Sighting *folder, const char *path) {
    Sighting *sighting = map_get(&seen->by_path, path);
    if (sighting)
        return sighting;
    sighting = ARENA_NEW(&seen->arena, Sighting);
    sighting->path = arena_strdup(&seen->arena, path);
    sighting->folder = folder;
    *map_slot(&seen->by_path, sighting->path) = sighting;
    VEC_PUSH(seen->all, sighting);
    return sighting;
}

/* NULL if the path would be too long. */
static Sighting *entry_of(Sightings *seen, Sighting *folder, const char *name, size_t length) {
    char path[PATH_MAX];
    size_t before = folder->folder ? strlen(folder->path) : 0;
    if (before + length + 2 > sizeof path)
        return NULL;
    memcpy(path, folder->path, before);
    path[before] = '/';
    *(char *)mempcpy(path + before + 1, name, length) = '\0';
    return sighting_at(seen, folder, path);
}

static bool is_in_project(const Sighting *sighting) {
    while (sighting && !sighting->is_root)
        sighting = sighting->folder;
    return sighting != NULL;
}

const char *listing_next(DIR *entries) {
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        if (!text_equal(entry->d_name, ".") && !text_equal(entry->d_name, ".."))
            return entry->d_name;
    if (entries)
        closedir(entries);
    return NULL;
}

static void note_listing(Sightings *seen, Sighting *folder) {
    DIR *entries = opendir(folder->path);
    for (const char *name; (name = listing_next(entries));) {
        Sighting *sighting = entry_of(seen, folder, name, strlen(name));
        if (sighting)
            sighting->was_in_listing = true;
    }
}

static void note_access(Sightings *seen, Sighting *sighting, unsigned access,
                        const struct stat *status) {
    if (!is_in_project(sighting))
        return;
    if (!sighting->accesses) {
        sighting->first = *status;
        if (S_ISDIR(status->st_mode) && seen->folders_left-- == 0)
            sightings_note_gap(seen, "%s: the limit " FOLDER_LIMIT_VARIABLE " is reached",
                               sighting->path);
    }
    if (access & ACCESS_LISTS && !(sighting->accesses & ACCESS_LISTS))
        note_listing(seen, sighting);
    if (access & ACCESS_READS && !(sighting->accesses & ACCESS_WRITES))
        sighting->was_read_first = true;
    if (access & ACCESS_WRITES) {
        sighting->was_read_since = false;
        sighting->came_after_listing |= !sighting->was_in_listing && sighting->folder &&
                                        sighting->folder->accesses & ACCESS_LISTS;
    } else if (access & ACCESS_READS && !sighting->was_read_since) {
        sighting->was_read_since = true;
        sighting->reread = *status;
    }
    sighting->accesses |= access | ACCESS_FINDS;
}

static Sighting *resolve(Walk *walk, Sighting *from, const char *path, bool follows_last,
                         struct stat *status);

static bool is_of_kernel(const char *path) {
    return !path[1] || path_within("/proc", path) || path_within("/dev", path) ||
           path_within("/sys", path);
}

static Sighting *follow(Walk *walk, Sighting *link, struct stat *status) {
    char target[PATH_MAX] = "";
    note_access(walk->seen, link, ACCESS_FINDS, status);
    if (text_equal(link->path, "/proc/self") || text_equal(link->path, "/proc/thread-self"))
        snprintf(target, sizeof target, "%d", (int)walk->thread);
    else if (readlink(link->path, target, sizeof target - 1) < 0)
        return NULL;
    Sighting *end =
        walk->links_left-- > 0 ? resolve(walk, link->folder, target, true, status) : NULL;
    if (end && is_in_project(link) && !is_of_kernel(end->path))
        end->is_root = true;
    return end;
}

/* Returns the path's end with its status, or else NULL after noting where the way ended. */
static Sighting *resolve(Walk *walk, Sighting *from, const char *path, bool follows_last,
                         struct stat *status) {
    Sighting *at = *path == '/' ? walk->seen->all.items[0] : from;
    *status = (struct stat){.st_mode = S_IFDIR};
    for (size_t length = 0; at && *(path += strspn(path, "/")); path += length) {
        if (!S_ISDIR(status->st_mode)) {
            note_access(walk->seen, at, ACCESS_FINDS, status);
            return NULL;
        }
        length = strcspn(path, "/");
        if (length == 2 && path[0] == '.' && path[1] == '.')
            at = at->folder ? at->folder : at;
        else if (length > 1 || path[0] != '.')
            at = entry_of(walk->seen, at, path, length);
        if (!at)
            break;
        if (at->outside_mode && !is_in_project(at)) {
            *status = (struct stat){.st_mode = at->outside_mode};
            continue;
        }
        if (lstat(at->path, status) != 0) {
            if (errno == EACCES && is_in_project(at))
                sightings_note_gap(walk->seen, "%s: %s", at->path, strerror(errno));
            *status = (struct stat){0};
        }
        if (!(status->st_mode & S_ISUID) && !S_ISLNK(status->st_mode) && !is_in_project(at))
            at->outside_mode = status->st_mode;
        if (S_ISLNK(status->st_mode) && (follows_last || path[length]))
            at = follow(walk, at, status);
        else if (S_ISDIR(status->st_mode))
            note_access(walk->seen, at, ACCESS_FINDS, status);
    }
    return at;
}

/* The kernel opens a script's interpreter without a call of the process. */
static void note_interpreter(Walk *walk, const char *script) {
    char line[LONGEST_INTERPRETER_LINE + 1] = "";
    int file = open(script, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return;
    bool is_script = read(file, line, sizeof line - 1) > 2 && text_starts_with(line, "#!");
    close(file);
    char *name = line + 2 + strspn(line + 2, " \t");
    name[strcspn(name, " \t\n")] = '\0';
    char path[sizeof line + 32];
    if (*name == '/')
        snprintf(path, sizeof path, "%s", name);
    else
        snprintf(path, sizeof path, "/proc/self/cwd/%s", name);
    if (is_script)
        sightings_note(walk->seen, walk->thread, path, ACCESS_READS);
}

/* Without CAP_SYS_ADMIN, the trap costs a process the right to gain privileges. */
static void note_program(Walk *walk, const Sighting *program, const struct stat *status) {
    if (status->st_mode & S_ISUID && status->st_uid != geteuid() && geteuid() != 0)
        sightings_note_gap(walk->seen, "%s is setuid, and gets no privileges under learn_inputs",
                           program->path);
    note_interpreter(walk, program->path);
}

void sightings_note(Sightings *seen, pid_t thread, const char *path, unsigned access) {
    Walk walk = {seen, thread, MOST_LINKS};
    struct stat status;
    Sighting *end = resolve(&walk, seen->all.items[0], path, !(access & ACCESS_NO_FOLLOW), &status);
    if (!end)
        return;
    if (access & (ACCESS_WRITES | ACCESS_TOUCHES))
        end->outside_mode = 0;
    note_access(seen, end, access, &status);
    if (access & ACCESS_RUNS && S_ISREG(status.st_mode) && status.st_mode & 0111)
        note_program(&walk, end, &status);
}

void sightings_begin(Sightings *seen, const char *root) {
    const char *limit = getenv(FOLDER_LIMIT_VARIABLE);
    char *rest = NULL;
    *seen = (Sightings){.folders_left = limit && *limit ? strtoul(limit, &rest, 10) : SIZE_MAX};
    if (rest && (*rest || *limit == '-'))
        sightings_note_gap(seen, FOLDER_LIMIT_VARIABLE " is '%s', which is no count", limit);
    Walk walk = {seen, getpid(), MOST_LINKS};
    struct stat status;
    Sighting *project = resolve(&walk, sighting_at(seen, NULL, "/"), root, true, &status);
    if (project)
        project->is_root = true;
    else
        sightings_note_gap(seen, "the project %s cannot be reached", root);
}

void sightings_free(Sightings *seen) {
    VEC_FREE(seen->all);
    map_free(&seen->by_path);
    arena_free(&seen->arena);
}
