#include "usage/learning.h"

#include "base/files.h"
#include "base/text.h"
#include "usage/findings.h"
#include "usage/observer/observer.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

struct Learning {
    Project *project;
    const Value *previous;
    Micros run_began;
    Observer *observer; /* NULL if `gap` was known from the start */
    const char *gap;
};

Learning *learning_begin(Project *project, const Value *previous, Micros run_began) {
    Learning *learning = ARENA_NEW(project->arena, Learning);
    *learning = (Learning){project, previous, run_began, NULL, NULL};
    char real[PATH_MAX];
    for (const char *const *folder = project->folders; *folder; folder++)
        if (realpath(*folder, real) && !text_equal(project->root, real) &&
            !path_within(project->root, real))
            learning->gap = arena_format(project->arena, "it runs in %s, outside the project %s",
                                         real, project->root);
    if (!learning->gap)
        learning->observer = observer_start(project->root);
    return learning;
}

Trap *learning_trap(Learning *learning) {
    return learning && learning->observer ? observer_trap(learning->observer) : NULL;
}

static const char *find_privileged_program(Arena *arena, const char *text) {
    static const char separators[] = " \t\n\"'`;|&()";
    for (size_t length = 0; *(text += strspn(text, separators)); text += length) {
        length = strcspn(text, separators);
        const char *name = path_name(arena_text(arena, text, length));
        if (text_lists_word("sudo doas su pkexec", name))
            return name;
    }
    return NULL;
}

Trap *learning_trap_for(Learning *learning, const char *const *arguments) {
    for (; learning && geteuid() != 0 && *arguments; arguments++) {
        Arena *arena = learning->project->arena;
        const char *name = find_privileged_program(arena, *arguments);
        if (name) {
            learning_note_gap(learning, arena_format(arena, "a step runs %s", name));
            return NULL;
        }
    }
    return learning_trap(learning);
}

void learning_note_gap(Learning *learning, const char *gap) {
    if (!learning->gap)
        learning->gap = gap;
}

/* Older stores have a list of their own. An entry of it is a kind's letter, a path, a NUL, a state
 * and a NUL. The caller frees the vector. */
static FileFacts facts_in(const Value *content) {
    const Value *entries = value_get(value_get(content, LEARNT_KEY), "entries");
    if (!entries || !value_is_scalar(entries))
        return facts_unpack(value_get(content, "files"));
    FileFacts facts = {0};
    const char *end = entries->text + entries->length;
    for (const char *at = entries->text; at < end && *at;) {
        const char *state = at + strlen(at) + 1;
        if (state >= end)
            break;
        VEC_PUSH(facts, ((FileFact){(FactKind)*at, true, false, at + 1, state}));
        at = state + strlen(state) + 1;
    }
    return facts;
}

static Past recall(const Value *previous) {
    Past past = {0};
    FileFacts facts = facts_in(previous);
    for (size_t i = 0; i < facts.count; i++) {
        const FileFact *fact = &facts.items[i];
        if (fact->kind == FACT_OUTPUT || fact->kind == FACT_REPLACED)
            *map_slot(fact->kind == FACT_OUTPUT ? &past.outputs : &past.replaced, fact->path) =
                map_number(1);
    }
    VEC_FREE(facts);
    return past;
}

static bool counts(Project *project, const char *path) {
    const StoreFiles *store = project_store_files(project);
    struct stat status;
    return !project_ignores(project, path) && !strstr(path, "/.insdog/") &&
           !text_equal(path_name(path), ".insdog") && !store_files_enclose(store, path) &&
           !(lstat(path, &status) == 0 && store_files_have(store, &status));
}

/* A text that is older than the run is more likely a person's work than a test's. */
static bool may_be_data(const Learning *learning, const Finding *finding) {
    const Sighting *sighting = finding->sighting;
    if (sighting->accesses & ACCESS_RUNS || path_names_program(sighting->path))
        return false;
    if (finding->kind != FACT_CONTENT)
        return finding->kind == FACT_PRESENCE && !S_ISDIR(sighting->first.st_mode);
    struct timespec changed = sighting->first.st_ctim;
    return changed.tv_sec * SECOND + changed.tv_nsec / 1000 >= learning->run_began ||
           file_is_binary(sighting->path);
}

/* Nobody edits a database or a byte-code cache by hand, so the scene may read and change one. */
static bool is_own_data(const Project *project, const Finding *finding) {
    const Sighting *sighting = finding->sighting;
    return finding->kind == FACT_CONTENT && finding->is_outdated && sighting->was_read_first &&
           file_is_binary(sighting->path) && !project_tracks(project, sighting->path);
}

static void add_input(Learning *learning, const Finding *finding, const Map *outputs,
                      FileFacts *facts) {
    Arena *arena = learning->project->arena;
    const char *path = arena_strdup(arena, finding->sighting->path);
    const char *state = fact_probe(learning->project, finding->kind, path, outputs);
    if (!state)
        learning_note_gap(learning, arena_format(arena, "%s: %s", path, strerror(errno)));
    if (!state || finding_is_outdated(finding))
        state = STATE_OUTDATED;
    VEC_PUSH(*facts,
             ((FileFact){finding->kind, true, may_be_data(learning, finding), path, state}));
}

/* The outputs come first, since a folder's names are taken without them. */
static void add_facts(Learning *learning, Sightings *seen, FileFacts *facts) {
    Project *project = learning->project;
    Past past = recall(learning->previous);
    Findings found = findings_of(seen, &past);
    Findings inputs = {0};
    Map outputs = {0};
    for (size_t i = 0; i < found.count; i++) {
        const Finding *finding = &found.items[i];
        if (!counts(project, finding->sighting->path))
            continue;
        FactKind kind = is_own_data(project, finding) ? FACT_OUTPUT : finding->kind;
        if (kind != FACT_OUTPUT && kind != FACT_REPLACED) {
            VEC_PUSH(inputs, *finding);
            continue;
        }
        const char *path = arena_strdup(project->arena, finding->sighting->path);
        VEC_PUSH(*facts, ((FileFact){kind, true, false, path, STATE_ABSENT}));
        if (kind == FACT_OUTPUT)
            *map_slot(&outputs, path) = learning;
    }
    for (size_t i = 0; i < inputs.count; i++)
        add_input(learning, &inputs.items[i], &outputs, facts);
    VEC_FREE(found);
    VEC_FREE(inputs);
    map_free(&outputs);
    map_free(&past.outputs);
    map_free(&past.replaced);
}

const char *learning_end(Learning *learning, FileFacts *facts) {
    if (!learning->observer)
        return learning->gap;
    Sightings seen = observer_stop(learning->observer);
    learning->observer = NULL;
    learning_note_gap(learning, arena_strdup(learning->project->arena, seen.gap));
    if (facts && !learning->gap)
        add_facts(learning, &seen, facts);
    sightings_free(&seen);
    return learning->gap;
}

const Value *learning_describe(const Project *project) {
    ValueVec entries = {0};
    value_put(project->arena, &entries, "root", value_text(project->arena, project->root));
    return value_finish(project->arena, VALUE_MAP, &entries);
}

const Value *learnt_paths(Arena *arena, const Value *content) {
    const char *root = value_get_text(value_get(content, LEARNT_KEY), "root");
    if (!root)
        return NULL;
    FileFacts facts = facts_in(content);
    ValueVec paths = {0};
    for (const FileFact *fact = facts.items; fact && fact < facts.items + facts.count; fact++) {
        if (!fact->is_learnt ||
            (fact->kind != FACT_CONTENT && fact->kind != FACT_FOLDER && fact->kind != FACT_LINK))
            continue;
        VEC_PUSH(paths, value_text(arena, fact_name(arena, root, fact)));
    }
    VEC_FREE(facts);
    return value_finish(arena, VALUE_LIST, &paths);
}
