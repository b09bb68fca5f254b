#include "usage/findings.h"

#include "base/files.h"
#include "base/text.h"

#include <string.h>

typedef struct Sorting {
    Sightings *seen;
    const Past *past;
    Map families; /* "FOLDER/.EXTENSION" of each file that was only read */
    Findings findings;
} Sorting;

static struct stat status_now(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 ? status : (struct stat){0};
}

static bool is_same_time(struct timespec one, struct timespec other) {
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

/* The time of the last status change also shows a write whose time was set back. It says nothing
 * once the scene has touched the file, or has made or removed another name for it. */
static bool has_changed(const Sighting *sighting, const struct stat *then) {
    struct stat now = status_now(sighting->path);
    if (!then->st_mode || !now.st_mode)
        return then->st_mode != now.st_mode;
    if (!file_is_same(then, &now) || (then->st_mode ^ now.st_mode) & S_IFMT)
        return true;
    /* A folder that is removed and made again may get the same inode. */
    if (S_ISDIR(now.st_mode))
        return sighting->accesses & ACCESS_REPLACES && !is_same_time(then->st_ctim, now.st_ctim);
    bool was_touched = sighting->accesses & ACCESS_TOUCHES || then->st_nlink != now.st_nlink;
    return (then->st_size != now.st_size || !is_same_time(then->st_mtim, now.st_mtim) ||
            (!was_touched && !is_same_time(then->st_ctim, now.st_ctim)));
}

/* A file that was opened for writing and left alone, as SQLite does, was only read. */
static bool was_written(const Sighting *sighting) {
    return sighting->accesses & ACCESS_WRITES &&
           (!sighting->first.st_mode || has_changed(sighting, &sighting->first));
}

static bool came_with_its_folder(const Sighting *sighting) {
    for (const Sighting *above = sighting->folder; above; above = above->folder)
        if (above->accesses & ACCESS_MOVES_IN && was_written(above))
            return true;
    return false;
}

static const char *family_of(Sorting *sorting, const Sighting *sighting) {
    const char *extension = strrchr(path_name(sighting->path), '.');
    return extension ? path_join(&sorting->seen->arena, sighting->folder->path, extension) : NULL;
}

static void add(Sorting *sorting, FactKind kind, const Sighting *sighting, bool is_outdated) {
    VEC_PUSH(sorting->findings, ((Finding){kind, sighting, is_outdated}));
}

/* A second build would read a new file that is like those which were read from a listed folder. */
static bool joins_listed_inputs(Sorting *sorting, const Sighting *sighting) {
    const char *family = sighting->came_after_listing ? family_of(sorting, sighting) : NULL;
    return family && map_get(&sorting->families, family) && !sighting->was_read_since &&
           S_ISREG(status_now(sighting->path).st_mode);
}

/* An older file that the scene both changes and reads may well be a source, so it stays an input
 * unless two builds in a row have replaced it unread. */
static void sort_written(Sorting *sorting, const Sighting *sighting) {
    bool was_output = map_get(&sorting->past->outputs, sighting->path);
    bool is_replaced = sighting->accesses & ACCESS_REPLACES && !sighting->was_read_first;
    bool is_older_input =
        S_ISREG(sighting->first.st_mode) && (sighting->was_read_first || sighting->was_read_since ||
                                             (sighting->accesses & ACCESS_LOOKS && !is_replaced));
    if (was_output || (is_replaced && map_get(&sorting->past->replaced, sighting->path))) {
        add(sorting, FACT_OUTPUT, sighting, false);
        return;
    }
    if (!sighting->first.st_mode && joins_listed_inputs(sorting, sighting)) {
        add(sorting, FACT_CONTENT, sighting, true);
    } else if (is_older_input && (sighting->was_read_first || status_now(sighting->path).st_mode)) {
        add(sorting, FACT_CONTENT, sighting, sighting->was_read_first);
        if (is_replaced)
            add(sorting, FACT_REPLACED, sighting, false);
    } else {
        add(sorting, FACT_OUTPUT, sighting, false);
    }
}

static void sort_unwritten(Sorting *sorting, const Sighting *sighting) {
    mode_t mode = sighting->first.st_mode;
    if (S_ISLNK(mode))
        add(sorting, FACT_LINK, sighting, false);
    else if (S_ISREG(mode) && sighting->accesses & (ACCESS_READS | ACCESS_LOOKS))
        add(sorting, FACT_CONTENT, sighting, false);
    else if (S_ISDIR(mode) && sighting->accesses & ACCESS_LISTS)
        add(sorting, FACT_FOLDER, sighting, false);
    else
        add(sorting, FACT_PRESENCE, sighting, false);
    /* An output that was up to date this time is still the scene's to write the next time. */
    if (mode && map_get(&sorting->past->outputs, sighting->path))
        add(sorting, FACT_OUTPUT, sighting, false);
}

/* A name that someone else has added to a listed folder, or taken from it, since the listing. */
static void add_changed_names(Sorting *sorting, const Sighting *folder) {
    DIR *entries = opendir(folder->path);
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (text_equal(entry->d_name, ".") || text_equal(entry->d_name, ".."))
            continue;
        Arena *arena = &sorting->seen->arena;
        const char *path = path_join(arena, folder->path, entry->d_name);
        const Sighting *known = map_get(&sorting->seen->by_path, path);
        if (known && (known->was_in_listing || known->accesses & ACCESS_WRITES))
            continue;
        Sighting *added = ARENA_NEW(arena, Sighting);
        added->path = path;
        add(sorting, FACT_PRESENCE, added, true);
    }
    closedir(entries);
}

Findings findings_of(Sightings *seen, const Past *past) {
    Sorting sorting = {.seen = seen, .past = past};
    for (size_t i = 0; i < seen->all.count; i++) {
        const Sighting *sighting = seen->all.items[i];
        bool is_source = S_ISREG(sighting->first.st_mode) && sighting->was_read_first &&
                         !(sighting->accesses & ACCESS_WRITES);
        const char *family = is_source ? family_of(&sorting, sighting) : NULL;
        if (family)
            *map_slot(&sorting.families, family) = seen;
    }
    for (size_t i = 0; i < seen->all.count; i++) {
        const Sighting *sighting = seen->all.items[i];
        if (!sighting->accesses && !sighting->was_in_listing)
            continue;
        if (came_with_its_folder(sighting)) {
            add(&sorting, FACT_OUTPUT, sighting, false);
            continue;
        }
        if (was_written(sighting)) {
            sort_written(&sorting, sighting);
        } else if (sighting->accesses) {
            sort_unwritten(&sorting, sighting);
            if (sighting->accesses & ACCESS_LISTS)
                add_changed_names(&sorting, sighting);
        } else if (!status_now(sighting->path).st_mode) {
            add(&sorting, FACT_PRESENCE, sighting, true);
        } else if (map_get(&past->outputs, sighting->path)) {
            add(&sorting, FACT_OUTPUT, sighting, false);
        }
    }
    map_free(&sorting.families);
    return sorting.findings;
}

bool finding_is_outdated(const Finding *finding) {
    const Sighting *sighting = finding->sighting;
    if (finding->is_outdated)
        return true;
    if (finding->kind == FACT_PRESENCE)
        return !sighting->first.st_mode != !status_now(sighting->path).st_mode;
    if (!was_written(sighting))
        return has_changed(sighting, &sighting->first);
    return sighting->was_read_since && has_changed(sighting, &sighting->reread);
}
