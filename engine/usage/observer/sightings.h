/* What a scene's processes did to each path of the project. A call is noted before the kernel
 * performs it, so a sighting has the file as the process found it, but not the call's result. */
#pragma once

#include "base/arena.h"
#include "base/map.h"

#include <dirent.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/types.h>

#define FOLDER_LIMIT_VARIABLE "INSDOG_LEARN_WATCHES"

enum {
    ACCESS_FINDS = 1 << 0,    /* learns whether it exists */
    ACCESS_LOOKS = 1 << 1,    /* learns its size and times, which stand for its content */
    ACCESS_READS = 1 << 2,    /* may learn its content */
    ACCESS_RUNS = 1 << 3,     /* executes it, with the interpreter that it names */
    ACCESS_LISTS = 1 << 4,    /* learns the names in it */
    ACCESS_TOUCHES = 1 << 5,  /* may change its mode, times or links */
    ACCESS_WRITES = 1 << 6,   /* may make or change it */
    ACCESS_REPLACES = 1 << 7, /* leaves nothing of its old content */
    ACCESS_MOVES_IN = 1 << 8, /* renames something to it */
    ACCESS_NO_FOLLOW = 1 << 9 /* means a link itself */
};

typedef struct Sighting {
    const char *path; /* real, but for the last name of a link */
    struct Sighting *folder;
    bool is_root;        /* the project, or where one of its links leads */
    mode_t outside_mode; /* spares looking again at what is outside the project and no link, or 0 */
    bool was_in_listing; /* when its folder was first listed */
    bool came_after_listing;
    bool was_read_first; /* before the first write */
    bool was_read_since; /* the last write */
    unsigned accesses;   /* all of them; 0 outside the project */
    struct stat first;   /* at the first access; st_mode is 0 if it was missing */
    struct stat reread;  /* at the first read after the last write */
} Sighting;

typedef struct Sightings {
    Arena arena;
    VEC(Sighting *) all; /* a folder comes before what is in it */
    Map by_path;
    size_t folders_left;
    const char *gap; /* why something may have gone unseen, or NULL */
} Sightings;

/* `root` is the project's real path. */
void sightings_begin(Sightings *seen, const char *root);
/* Notes an access of an absolute path, and of each link on the way. `thread` is /proc/self. */
void sightings_note(Sightings *seen, pid_t thread, const char *path, unsigned access);
/* Only the first gap is kept. */
void sightings_note_gap(Sightings *seen, const char *format, ...) PRINTF_LIKE(2, 3);
void sightings_free(Sightings *seen);

/* The next name in the folder but `.` and `..`. At the end it closes the folder, which may be NULL,
 * and returns NULL. */
const char *listing_next(DIR *entries);
