#include "run/learn/learn.h"

#include "base/files.h"
#include "base/text.h"
#include "run/learn/learnt.h"
#include "run/learn/mentions.h"
#include "run/learn/observer.h"
#include "scenario/model/reach.h"
#include "store/place.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

struct Learning {
    Arena *arena;
    ReuseContext now;
    const char *root, *folder; /* the project's and the scene's; real paths */
    const char *gap;
    Observer *observer; /* NULL if `gap` was known from the start */
    Mentions mentions;

    Observation seen;
    Map past;     /* by path, the previous build's LEARNT_OUTPUT, LEARNT_UNSURE or LEARNT_SOURCE */
    Map families; /* "FOLDER/.EXTENSION" of each file that was only read */
    Map reached;  /* the paths that were read, and the folders above them */
    LearntProbe probe;
    LearntEntries entries;
};

static const char *real_path(Arena *arena, const char *path) {
    char real[PATH_MAX];
    return realpath(path, real) ? arena_strdup(arena, real) : path;
}

static bool is_at_or_below(const char *folder, const char *path) {
    return text_equal(folder, path) || path_within(folder, path);
}

static const char *find_project(Arena *arena, const Scenario *scenario) {
    const char *folder = path_folder(arena, scenario->library->key);
    const char *root = project_root(arena, folder);
    const char *current = real_path(arena, ".");
    return root ? root : current[1] && is_at_or_below(current, folder) ? current : folder;
}

Learning *learning_begin(Arena *arena, const ReuseContext *now) {
    if (!now->scene->extras->reuse->learns_inputs)
        return NULL;
    Learning *learning = ARENA_NEW(arena, Learning);
    *learning = (Learning){.arena = arena,
                           .now = *now,
                           .root = find_project(arena, now->scenario),
                           .folder = real_path(arena, scene_folder(now->scenario, now->scene)),
                           .mentions.arena = arena};
    Reach reach = {.scenario = now->scenario, .ways = REACH_MEMBERS};
    reach_add(&reach, now->scene);
    for (const Scene *scene; (scene = reach_next(&reach));) {
        const char *folder = real_path(arena, scene_folder(now->scenario, scene));
        mentions_add_value(&learning->mentions, folder, scene->definition);
        if (!is_at_or_below(learning->root, folder))
            learning->gap = arena_format(arena, "'%s' runs in %s, outside the project %s",
                                         scene->name, folder, learning->root);
    }
    reach_free(&reach);
    if (!learning->gap)
        learning->observer =
            observer_start(learning->root, store_files_find(arena, now->state_folder));
    return learning;
}

static LearntKind past_of(const Learning *learning, const char *path) {
    return (LearntKind)(intptr_t)map_get(&learning->past, path);
}

static bool lies_in_past_output(Learning *learning, const char *path) {
    for (; path[0] == '/' && path[1]; path = path_folder(&learning->seen.arena, path))
        if (past_of(learning, path))
            return past_of(learning, path) == LEARNT_OUTPUT;
    return false;
}

static void add(Learning *learning, LearntKind kind, const char *path, const char *state) {
    LearntEntry entry = {kind, path, state};
    VEC_PUSH(learning->entries, entry);
}

/* NULL for a name without an extension in the scene's own folder, where outputs are usual. */
static const char *family_of(Learning *learning, const char *path) {
    Arena *arena = &learning->seen.arena;
    const char *folder = path_folder(arena, path);
    const char *extension = strrchr(path_name(path), '.');
    if (!extension && text_equal(folder, learning->folder))
        return NULL;
    return path_join(arena, folder, extension ? extension : "");
}

/* Events do not say who wrote. A write is taken for the scene's if it made a new file, unless that
 * looks like one more of a listed folder's inputs; or if two builds in a row began with it. */
static bool is_output(Learning *learning, const Sighting *sighting) {
    LearntKind past = past_of(learning, sighting->path);
    if (!sighting->was_written || past == LEARNT_SOURCE)
        return false;
    if (lies_in_past_output(learning, sighting->path) ||
        (past == LEARNT_UNSURE && (sighting->is_folder || !sighting->was_read_first)))
        return true;
    if (sighting->existed)
        return false;
    const Sighting *folder =
        map_get(&learning->seen.by_path, path_folder(&learning->seen.arena, sighting->path));
    const char *family = family_of(learning, sighting->path);
    struct stat status;
    if (lstat(sighting->path, &status) != 0 || sighting->is_folder)
        return true;
    bool is_hard_link = status.st_nlink > 1;
    return !is_hard_link &&
           !(folder && folder->was_read && family && map_get(&learning->families, family));
}

static void note_reads(Learning *learning, const Sighting *sighting) {
    if (!sighting->was_read && !sighting->was_opened)
        return;
    const char *family = family_of(learning, sighting->path);
    if (family && !sighting->is_folder && !sighting->was_written)
        *map_slot(&learning->families, family) = learning;
    for (const char *at = sighting->path; at[1] && !map_get(&learning->reached, at);
         at = path_folder(&learning->seen.arena, at))
        *map_slot(&learning->reached, at) = learning;
}

static bool was_modified_since(const char *path, Micros moment) {
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    Micros modified = status.st_mtim.tv_sec * SECOND + status.st_mtim.tv_nsec / 1000;
    return modified > moment && modified <= clock_wall();
}

static void add_probed(Learning *learning, LearntKind kind, const char *path) {
    const char *state = learnt_probe(&learning->probe, kind, path);
    if (!state && errno != ENOENT)
        learning->gap = arena_format(learning->arena, "%s: %s", path, strerror(errno));
    add(learning, kind, path, state ? state : LEARNT_OUTDATED);
}

static void add_file(Learning *learning, const Sighting *sighting) {
    const char *path = sighting->path;
    Micros since = sighting->was_written ? learning->seen.ended : learning->seen.began;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return;
    /* What was opened and not read was mapped, unless it was opened to be written or touched. */
    if (!sighting->was_read && (sighting->was_written || was_modified_since(path, since)))
        return;
    add_probed(learning, LEARNT_FILE, path);
    /* The time is taken after the hash. It shows the writes that gave no event. */
    if (sighting->was_outdated || was_modified_since(path, since))
        learning->entries.items[learning->entries.count - 1].state = LEARNT_OUTDATED;
    mentions_add_script(&learning->mentions, learning->folder, path);
}

static void add_input(Learning *learning, const Sighting *sighting) {
    const char *path = sighting->path;
    LearntKind past = past_of(learning, path);
    if (sighting->was_written)
        add(learning, past == LEARNT_SOURCE ? past : LEARNT_UNSURE, path, "");
    /* Nothing is watched in a folder that has replaced another. */
    if (sighting->outdated_folder || (sighting->is_folder && sighting->was_written))
        add(learning, sighting->is_folder ? LEARNT_FOLDER : LEARNT_FILE, path, LEARNT_OUTDATED);
    else if (sighting->target && sighting->was_written)
        add(learning, LEARNT_LINK, path, LEARNT_OUTDATED);
    else if (sighting->target &&
             (!*sighting->target || map_get(&learning->reached, sighting->target)))
        add(learning, LEARNT_LINK, path, sighting->target);
    else if (sighting->is_folder && sighting->was_read)
        add_probed(learning, LEARNT_FOLDER, path);
    else if (!sighting->is_folder && sighting->was_opened)
        add_file(learning, sighting);
}

static bool is_of_store(const Learning *learning, const char *path) {
    struct stat status;
    return strstr(path, "/.insdog/") || text_equal(path_name(path), ".insdog") ||
           (lstat(path, &status) == 0 && store_files_have(learning->probe.store, &status));
}

/* A path that was written, or lies in a folder that was made, is settled by the events. */
static void add_mention(Learning *learning, const char *path) {
    const Sighting *sighting = map_get(&learning->seen.by_path, path);
    if ((sighting && sighting->was_opened) || is_of_store(learning, path))
        return;
    for (const char *at = path; at[1]; at = path_folder(&learning->seen.arena, at))
        if ((sighting = map_get(&learning->seen.by_path, at)) && sighting->was_written)
            return;
    add_probed(learning, LEARNT_MENTION, path);
}

static void recall(Learning *learning, const Value *previous) {
    LearntEntries entries = learnt_entries(previous);
    for (size_t i = 0; i < entries.count; i++) {
        const LearntEntry *entry = &entries.items[i];
        void **past = map_slot(&learning->past, entry->path);
        if (entry->kind == LEARNT_OUTPUT || entry->kind == LEARNT_UNSURE)
            *past = map_number(entry->kind);
        else if (!*past && entry->kind != LEARNT_MENTION)
            *past = map_number(LEARNT_SOURCE);
    }
    VEC_FREE(entries);
}

static void sort_out(Learning *learning) {
    Sighting *const *sightings = learning->seen.sightings.items;
    size_t count = learning->seen.sightings.count;
    for (size_t i = 0; i < count; i++)
        note_reads(learning, sightings[i]);
    for (size_t i = 0; i < count; i++)
        if (is_output(learning, sightings[i])) {
            *map_slot(&learning->probe.outputs, sightings[i]->path) = learning;
            add(learning, LEARNT_OUTPUT, sightings[i]->path, "");
        }
    for (size_t i = 0; i < count; i++) {
        const Sighting *sighting = sightings[i];
        if ((sighting->was_opened || sighting->was_read || sighting->was_written ||
             sighting->target) &&
            !map_get(&learning->probe.outputs, sighting->path) &&
            !is_of_store(learning, sighting->path))
            add_input(learning, sighting);
    }
    for (size_t i = 0; i < learning->mentions.paths.count; i++)
        add_mention(learning, learning->mentions.paths.items[i]);
}

const Value *learning_end(Learning *learning, const Value *previous, const char **gap) {
    const Value *record = NULL;
    if (learning->observer) {
        learning->seen = observer_stop(learning->observer);
        learning->observer = NULL;
        learning->gap = arena_strdup(learning->arena, learning->seen.gap);
    }
    if (!learning->gap) {
        learning->probe = learnt_probe_begin(&learning->seen.arena, &learning->now);
        recall(learning, previous);
        sort_out(learning);
        record = learnt_record(learning->arena, learning->root, &learning->entries);
        learnt_probe_end(&learning->probe, &learning->now);
    }
    learning_abandon(learning);
    *gap = learning->gap;
    return learning->gap ? NULL : record;
}

void learning_abandon(Learning *learning) {
    if (learning->observer)
        learning->seen = observer_stop(learning->observer);
    observation_free(&learning->seen);
    mentions_free(&learning->mentions);
    map_free(&learning->past);
    map_free(&learning->families);
    map_free(&learning->reached);
    VEC_FREE(learning->entries);
}
