#include "usage/facts.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/braces.h"
#include "usage/changes.h"
#include "usage/input_list.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

enum { FLAG_LEARNT = 1, FLAG_DATA = 2 };

static int by_path(const void *left, const void *right) {
    return strcmp(((const FileFact *)left)->path, ((const FileFact *)right)->path);
}

/* A fact is its kind's letter, its flags as a digit, its path, a NUL, its state and a NUL. */
const Value *facts_pack(Arena *arena, FileFacts *facts) {
    Buffer text = {0};
    if (facts->count)
        qsort(facts->items, facts->count, sizeof *facts->items, by_path);
    for (size_t i = 0; i < facts->count; i++) {
        const FileFact *fact = &facts->items[i];
        buffer_add_char(&text, (char)fact->kind);
        buffer_add_char(
            &text, (char)('0' + fact->is_learnt * FLAG_LEARNT + fact->may_be_data * FLAG_DATA));
        buffer_add(&text, fact->path, strlen(fact->path) + 1);
        buffer_add(&text, fact->state, strlen(fact->state) + 1);
    }
    const Value *packed = value_bytes(arena, buffer_text(&text), text.length);
    buffer_free(&text);
    return packed;
}

FileFacts facts_unpack(const Value *packed) {
    FileFacts facts = {0};
    if (!packed || !value_is_scalar(packed))
        return facts;
    const char *end = packed->text + packed->length;
    for (const char *at = packed->text; at < end && at[0] && at[1];) {
        const char *state = at + strlen(at) + 1;
        if (state >= end)
            break;
        VEC_PUSH(facts, (FileFact){(FactKind)at[0], at[1] & FLAG_LEARNT, at[1] & FLAG_DATA, at + 2,
                                   state});
        at = state + strlen(state) + 1;
    }
    return facts;
}

static const char *hash_names(Arena *arena, InputList *names) {
    input_list_add(names, "", "");
    const Value *text = input_list_finish(names, arena);
    return arena_text(arena, sha256_of(text->text, text->length).hex, INPUT_HASH_LENGTH);
}

static bool is_listed(Project *project, const char *path, const Map *outputs) {
    struct stat status;
    return !text_equal(path_name(path), ".insdog") && !(outputs && map_get(outputs, path)) &&
           !project_ignores(project, path) &&
           !(lstat(path, &status) == 0 && store_files_have(project_store_files(project), &status));
}

static const char *probe_folder(Project *project, const char *folder, const Map *outputs) {
    DIR *entries = opendir(folder);
    if (!entries)
        return errno == ENOENT || errno == ENOTDIR ? STATE_ABSENT : NULL;
    InputList names = {0};
    for (const struct dirent *entry; (entry = readdir(entries));)
        if (is_listed(project, path_join(&names.arena, folder, entry->d_name), outputs))
            input_list_add(&names, entry->d_name, "");
    closedir(entries);
    return hash_names(project->arena, &names);
}

static const char *probe_glob(Project *project, const char *pattern) {
    InputList names = {0};
    glob_t found = {0};
    braces_glob(pattern, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        if (is_listed(project, found.gl_pathv[i], NULL))
            input_list_add(&names, found.gl_pathv[i], "");
    globfree(&found);
    return hash_names(project->arena, &names);
}

static const char *probe_content(Project *project, const char *path) {
    struct stat status;
    Digest digest;
    if (stat(path, &status) != 0)
        return errno == ENOENT || errno == ENOTDIR ? STATE_ABSENT : NULL;
    if (!S_ISREG(status.st_mode))
        return "special file";
    if (!hash_cache_hash(project_hash_cache(project), path, &status, &digest))
        return NULL;
    return arena_format(project->arena, "%.*s%s", INPUT_HASH_LENGTH, digest.hex,
                        status.st_mode & S_IXUSR ? "x" : "");
}

const char *fact_probe(Project *project, FactKind kind, const char *path, const Map *outputs) {
    char real[PATH_MAX];
    struct stat status;
    switch (kind) {
    case FACT_CONTENT:
        return probe_content(project, path);
    case FACT_GLOB:
        return probe_glob(project, path);
    case FACT_FOLDER:
        return probe_folder(project, path, outputs);
    case FACT_LINK:
        return realpath(path, real) ? arena_strdup(project->arena, real) : STATE_ABSENT;
    case FACT_PRESENCE:
        return stat(path, &status) == 0 ? "exists" : STATE_ABSENT;
    case FACT_REPLACED:
    case FACT_OUTPUT:
        break;
    }
    return STATE_ABSENT;
}

bool fact_contents_differ(const char *one, const char *other) {
    return strncmp(one, other, INPUT_HASH_LENGTH) != 0;
}

const char *fact_name(Arena *arena, const char *folder, const FileFact *fact) {
    const char *name = text_equal(folder, fact->path) ? "." : path_within(folder, fact->path);
    return arena_format(arena, "%s%s", name ? name : fact->path,
                        fact->kind == FACT_FOLDER ? "/" : "");
}

/* What has become of the fact's path, or NULL if it is as it was. */
static const char *find_change(Project *project, const FileFact *fact, const Map *outputs) {
    if (text_equal(fact->state, STATE_OUTDATED))
        return "changed while the scene ran";
    const char *state = fact_probe(project, fact->kind, fact->path, outputs);
    if (!state)
        return "cannot be read";
    if (text_equal(state, fact->state))
        return NULL;
    if (!*state || !*fact->state)
        return *state ? "is new" : "is gone";
    if (fact->kind == FACT_GLOB)
        return "has other matches";
    return fact->kind == FACT_FOLDER ? "has other entries" : "changed";
}

static Map map_outputs(const FileFacts *facts) {
    Map outputs = {0};
    for (size_t i = 0; i < facts->count; i++)
        if (facts->items[i].kind == FACT_OUTPUT)
            *map_slot(&outputs, facts->items[i].path) = &facts->items[i];
    return outputs;
}

static const char *subject_of(const Project *project, const FileFact *fact) {
    Arena *arena = project->arena;
    if (fact->is_learnt)
        return arena_format(arena, "learnt input '%s'", fact_name(arena, project->root, fact));
    return arena_format(arena, "%s '%s'", fact->kind == FACT_GLOB ? "pattern" : "file",
                        fact_name(arena, project->folder, fact));
}

const char *facts_find_changes(Project *project, const Value *packed) {
    FileFacts facts = facts_unpack(packed);
    Map outputs = map_outputs(&facts);
    Changes changes = {0};
    for (size_t i = 0; i < facts.count; i++) {
        const char *change = find_change(project, &facts.items[i], &outputs);
        if (change)
            changes_add(&changes, subject_of(project, &facts.items[i]), change);
    }
    map_free(&outputs);
    VEC_FREE(facts);
    return changes_finish(&changes, project->arena);
}

const Value *facts_drop_data(Project *project, const Value *packed, DataVisitor *visit,
                             void *context) {
    FileFacts facts = facts_unpack(packed);
    Map outputs = map_outputs(&facts);
    bool has_dropped = false;
    for (size_t i = 0; i < facts.count; i++) {
        FileFact *fact = &facts.items[i];
        if (!fact->may_be_data || text_equal(fact->state, STATE_OUTDATED) ||
            !find_change(project, fact, &outputs) || project_tracks(project, fact->path))
            continue;
        visit(context, fact);
        *fact = (FileFact){FACT_OUTPUT, .path = fact->path, .state = STATE_ABSENT};
        has_dropped = true;
    }
    map_free(&outputs);
    const Value *remaining = has_dropped ? facts_pack(project->arena, &facts) : NULL;
    VEC_FREE(facts);
    return remaining;
}
