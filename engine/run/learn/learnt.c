#include "run/learn/learnt.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/input_list.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

enum { MOST_CHANGES_NAMED = 3 };

/* An entry is its kind's letter, its path, a NUL, its state and a NUL. */
LearntEntries learnt_entries(const Value *record) {
    LearntEntries entries = {0};
    const Value *text = value_get(record, "entries");
    if (!text || !value_is_scalar(text))
        return entries;
    const char *end = text->text + text->length;
    for (const char *at = text->text; at < end && *at;) {
        const char *state = at + strlen(at) + 1;
        if (state >= end)
            break;
        LearntEntry entry = {(LearntKind)*at, at + 1, state};
        VEC_PUSH(entries, entry);
        at = state + strlen(state) + 1;
    }
    return entries;
}

static int by_path(const void *left, const void *right) {
    return strcmp(((const LearntEntry *)left)->path, ((const LearntEntry *)right)->path);
}

const Value *learnt_record(Arena *arena, const char *root, const LearntEntries *entries) {
    Buffer text = {0};
    ValueVec record = {0};
    if (entries->count)
        qsort(entries->items, entries->count, sizeof *entries->items, by_path);
    for (size_t i = 0; i < entries->count; i++) {
        const LearntEntry *entry = &entries->items[i];
        buffer_add_char(&text, (char)entry->kind);
        buffer_add(&text, entry->path, strlen(entry->path) + 1);
        buffer_add(&text, entry->state, strlen(entry->state) + 1);
    }
    value_put(arena, &record, "root", value_text(arena, root));
    value_put(arena, &record, "entries", value_bytes(arena, buffer_text(&text), text.length));
    buffer_free(&text);
    return value_finish(arena, VALUE_MAP, &record);
}

LearntProbe learnt_probe_begin(Arena *arena, const ReuseContext *now) {
    return (LearntProbe){.arena = arena,
                         .cache = hash_cache_new(now->state_folder),
                         .store = store_files_find(arena, now->state_folder)};
}

/* A forecast writes nothing. */
void learnt_probe_end(LearntProbe *probe, const ReuseContext *now) {
    if (!now->lacks_exports)
        hash_cache_save(probe->cache);
    hash_cache_free(probe->cache);
    map_free(&probe->outputs);
}

static const char *probe_folder(const LearntProbe *probe, const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries)
        return NULL;
    InputList names = {0};
    input_list_add(&names, ".", "");
    for (const struct dirent *entry; (entry = readdir(entries));) {
        const char *path = path_join(&names.arena, folder, entry->d_name);
        struct stat status;
        if (!text_equal(entry->d_name, ".insdog") && !map_get(&probe->outputs, path) &&
            !(lstat(path, &status) == 0 && store_files_have(probe->store, &status)))
            input_list_add(&names, entry->d_name, "");
    }
    closedir(entries);
    const Value *text = input_list_finish(&names, probe->arena);
    return arena_text(probe->arena, sha256_of(text->text, text->length).hex, INPUT_HASH_LENGTH);
}

const char *learnt_probe(LearntProbe *probe, LearntKind kind, const char *path) {
    struct stat status;
    char real[PATH_MAX];
    Digest digest;
    if (kind == LEARNT_FOLDER)
        return probe_folder(probe, path);
    if (kind == LEARNT_LINK)
        return realpath(path, real) ? arena_strdup(probe->arena, real) : "";
    if (kind == LEARNT_MENTION)
        return stat(path, &status) == 0 ? "exists" : "";
    if (stat(path, &status) != 0)
        return NULL;
    if (!S_ISREG(status.st_mode))
        return "special file";
    if (!hash_cache_hash(probe->cache, path, &status, &digest))
        return NULL;
    return arena_format(probe->arena, "%.*s%s", INPUT_HASH_LENGTH, digest.hex,
                        status.st_mode & S_IXUSR ? "x" : "");
}

static bool is_input(LearntKind kind) {
    return kind == LEARNT_FILE || kind == LEARNT_FOLDER || kind == LEARNT_LINK;
}

/* With a NULL root, the path stays absolute. */
static const char *name_of(Arena *arena, const char *root, const LearntEntry *entry) {
    const char *name = root ? path_within(root, entry->path) : NULL;
    if (text_equal(root, entry->path))
        name = ".";
    return arena_format(arena, "%s%s", name ? name : entry->path,
                        entry->kind == LEARNT_FOLDER ? "/" : "");
}

static const char *find_change(LearntProbe *probe, const LearntEntry *entry) {
    if (text_equal(entry->state, LEARNT_OUTDATED))
        return "changed while the scene ran";
    const char *state = learnt_probe(probe, entry->kind, entry->path);
    if (!state)
        return errno == ENOENT ? "is gone" : "cannot be read";
    if (text_equal(state, entry->state))
        return NULL;
    if (!*state || !*entry->state)
        return *state ? "is new" : "is gone";
    return entry->kind == LEARNT_FOLDER ? "has other entries" : "changed";
}

const char *learnt_changes(Arena *arena, const Value *record, const ReuseContext *now) {
    const Value *stored = value_get(record, "entries");
    if (!stored || !value_is_scalar(stored))
        return "its inputs were not learnt";
    LearntEntries entries = learnt_entries(record);
    LearntProbe probe = learnt_probe_begin(arena, now);
    Buffer text = {0};
    size_t count = 0;
    for (size_t i = 0; i < entries.count; i++)
        if (entries.items[i].kind == LEARNT_OUTPUT)
            *map_slot(&probe.outputs, entries.items[i].path) = &probe;
    for (size_t i = 0; i < entries.count; i++) {
        const LearntEntry *entry = &entries.items[i];
        bool is_compared = is_input(entry->kind) || entry->kind == LEARNT_MENTION;
        const char *change = is_compared ? find_change(&probe, entry) : NULL;
        if (change && count++ < MOST_CHANGES_NAMED)
            buffer_format(&text, "%slearnt input '%s' %s", text.length ? ", " : "",
                          name_of(arena, value_get_text(record, "root"), entry), change);
    }
    if (count > MOST_CHANGES_NAMED)
        buffer_format(&text, ", and %zu more", count - MOST_CHANGES_NAMED);
    learnt_probe_end(&probe, now);
    VEC_FREE(entries);
    return count ? buffer_finish(&text, arena) : NULL;
}

const Value *learnt_paths(Arena *arena, const Value *content, bool is_absolute) {
    const Value *record = value_get(content, LEARNT_KEY);
    if (!record)
        return NULL;
    const char *root = is_absolute ? NULL : value_get_text(record, "root");
    LearntEntries entries = learnt_entries(record);
    ValueVec paths = {0};
    for (size_t i = 0; i < entries.count; i++)
        if (is_input(entries.items[i].kind))
            VEC_PUSH(paths, value_text(arena, name_of(arena, root, &entries.items[i])));
    VEC_FREE(entries);
    return value_finish(arena, VALUE_LIST, &paths);
}
