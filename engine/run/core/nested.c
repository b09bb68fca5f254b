#include "run/core/nested.h"

#include "base/sha256.h"
#include "base/text.h"
#include "store/ledger.h"

#include <string.h>
#include <unistd.h>

/* The first three are lists of words, each between spaces. */
#define PARENTS "INSDOG_SHELL_PIDS"
#define OWNERS "INSDOG_SHELL_KEPT"  /* digests of the keys of scenarios that have kept state */
#define GIVEN "INSDOG_SHELL_GIVEN"  /* digests of the entries that the parent set */
#define HIDDEN "INSDOG_SHELL_OVER_" /* then a name: the value that the parent replaced or unset */
#define STATE_DIR "INSDOG_STATE_DIR"

/* Linux takes no entry over 128 KiB. */
enum { DIGEST_LENGTH = 12, LONGEST_LIST = 120 * 1024 };

typedef VEC(const char *) Entries;

static const char *digest(Arena *arena, const char *text) {
    return arena_text(arena, sha256_of(text, strlen(text)).hex, DIGEST_LENGTH);
}

static const char *name_of(Arena *arena, const char *entry) {
    return arena_text(arena, entry, strcspn(entry, "="));
}

static bool is_listed(Arena *arena, const char *variable, const char *word) {
    const char *list = getenv(variable);
    return list && strstr(list, arena_format(arena, " %s ", word));
}

/* These describe the shell itself, and stay as they are. */
static bool is_own(const char *entry) {
    return text_starts_with(entry, "INSDOG_") || text_starts_with(entry, "PWD=");
}

static bool has_layer(const Scenario *scenario, const char *key) {
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        if (text_equal(scenario->library->layers[i]->key, key))
            return true;
    return false;
}

static const char *list_owners(Arena *arena, Store *store, const Scenario *scenario) {
    Buffer list = {0};
    buffer_add_text(&list, OWNERS "= ");
    KeptRows kept = ledger_kept(store, arena);
    for (size_t i = 0; i < kept.count; i++) {
        const char *key = kept.items[i].owner.scenario_key;
        if (has_layer(scenario, key) && !strstr(list.data, digest(arena, key)))
            buffer_format(&list, "%s ", digest(arena, key));
    }
    VEC_FREE(kept);
    return buffer_finish(&list, arena);
}

static void note_changes(Arena *arena, Entries *entries, const Map *by_name) {
    Buffer given = {0};
    buffer_add_text(&given, GIVEN "= ");
    for (size_t i = 0; i < entries->count && given.length < LONGEST_LIST; i++) {
        const char *entry = entries->items[i];
        const char *name = name_of(arena, entry);
        if (!is_own(entry) && name[0] && entry[strlen(name)] &&
            !text_equal(getenv(name), entry + strlen(name) + 1))
            buffer_format(&given, "%s ", digest(arena, entry));
    }
    VEC_PUSH(*entries, buffer_finish(&given, arena));
    for (char *const *entry = environ; *entry; entry++)
        if (!is_own(*entry) && !text_equal(map_get(by_name, name_of(arena, *entry)), *entry))
            VEC_PUSH(*entries, arena_format(arena, HIDDEN "%s", *entry));
}

/* A store that --state-dir named is the nested run's too, unless the scenario names another. */
static void name_store(Arena *arena, Entries *entries, const Map *by_name, const Store *store) {
    Buffer ignored = {0};
    const char *usual = store_locate(arena, NULL, &ignored);
    buffer_free(&ignored);
    const char *entry = map_get(by_name, STATE_DIR);
    if (entry ? !text_equal(entry + sizeof STATE_DIR, getenv(STATE_DIR))
              : text_equal(usual, store_folder(store)))
        return;
    size_t at = 0;
    while (at < entries->count && entries->items[at] != entry)
        at++;
    if (!entry)
        VEC_PUSH(*entries, NULL);
    entries->items[at] = arena_format(arena, STATE_DIR "=%s", store_folder(store));
}

const char *const *nested_add_notes(Arena *arena, Store *store, const Scenario *scenario,
                                    const char *const *environment) {
    Entries entries = {0};
    Map by_name = {0};
    for (const char *const *entry = environment; *entry; entry++) {
        if (text_starts_with(*entry, "INSDOG_SHELL_"))
            continue;
        char *copy = arena_strdup(arena, *entry);
        *map_slot(&by_name, name_of(arena, copy)) = copy;
        VEC_PUSH(entries, copy);
    }
    name_store(arena, &entries, &by_name, store);
    note_changes(arena, &entries, &by_name);
    const char *parents = getenv(PARENTS);
    VEC_PUSH(entries, arena_format(arena, PARENTS "=%s%d ", parents ? parents : " ", getpid()));
    VEC_PUSH(entries, list_owners(arena, store, scenario));
    VEC_PUSH(entries, NULL);
    environment = ARENA_KEEP(arena, entries);
    VEC_FREE(entries);
    map_free(&by_name);
    return environment;
}

static bool shares_kept_state(Arena *arena, const Suite *suite) {
    for (size_t i = 0; getenv(OWNERS) && i < suite->count; i++) {
        const Library *library = suite->scenarios[i].library;
        for (size_t layer = 0; layer < library->layer_count; layer++)
            if (is_listed(arena, OWNERS, digest(arena, library->layers[layer]->key)))
                return true;
    }
    return false;
}

static void undo_changes(Arena *arena) {
    Entries entries = {0};
    for (char *const *entry = environ; *entry; entry++)
        VEC_PUSH(entries, arena_strdup(arena, *entry));
    for (size_t i = 0; i < entries.count; i++)
        if (is_listed(arena, GIVEN, digest(arena, entries.items[i])))
            unsetenv(name_of(arena, entries.items[i]));
    for (size_t i = 0; i < entries.count; i++) {
        const char *name = name_of(arena, entries.items[i]);
        if (!text_starts_with(name, HIDDEN) || !entries.items[i][strlen(name)])
            continue;
        setenv(name + strlen(HIDDEN), entries.items[i] + strlen(name) + 1, false);
        unsetenv(name);
    }
    unsetenv(GIVEN);
    unsetenv(OWNERS);
    VEC_FREE(entries);
}

void nested_restore_environment(const Suite *suite) {
    Arena scratch = {0};
    if (shares_kept_state(&scratch, suite))
        undo_changes(&scratch);
    arena_free(&scratch);
}

bool nested_is_within(pid_t run) {
    Arena scratch = {0};
    bool is_within = is_listed(&scratch, PARENTS, arena_format(&scratch, "%d", (int)run));
    arena_free(&scratch);
    return is_within;
}
