#include "cli/stored_state.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"
#include "cli/storage.h"
#include "cli/workload.h"
#include "run/open/debt.h"
#include "run/open/owner.h"
#include "scenario/load/load.h"
#include "scenario/model/reach.h"
#include "store/locks.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

const OptionGroup scenario_options = {
    "Choosing scenarios",
    (const Option[]){
        {"--scenario", .value = "SCENARIO", .help = "the same as an operand; may be repeated"},
        {0},
    },
};

/* What a shared scene's members, check and closer open has the shared scene's owner. */
static void add_shared(Arena *arena, Map *included, const Scenario *scenario, const Scene *shared) {
    Reach reach = {.scenario = scenario, .ways = REACH_MEMBERS | REACH_PARTNERS};
    reach_add(&reach, shared);
    for (const Scene *scene; (scene = reach_next(&reach));)
        *map_slot(included, instance_key(arena, (Owner){NULL, shared->library->key, scene->name})) =
            map_number(1);
    reach_free(&reach);
}

static void add_suite(Arena *arena, Map *included, const Suite *suite) {
    for (size_t at = 0; at < suite->count; at++) {
        const Scenario *scenario = &suite->scenarios[at];
        for (size_t i = 0; scenario->requested && i < scenario->scene_count; i++)
            if (scenario->scenes[i].is_shared)
                add_shared(arena, included, scenario, &scenario->scenes[i]);
    }
}

/* The shared state that a file or folder includes. Its rows bear the key of the file that defines
 * it, so only loading the includer tells which they are. A path that is gone includes nothing; nor
 * does one that does not load, which gets a note. */
static Map find_included(Invocation *invocation, const char *path) {
    Map included = {0};
    struct stat status;
    if (stat(path, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
        return included;
    Catalog catalog = {0};
    Suite suite;
    Diagnostics diagnostics = {0};
    workload_open_catalog(invocation, &catalog);
    LoadOptions options = {path_beside_program(&invocation->arena, STD_FOLDER), &catalog.finder};
    if (suite_load(&suite, &path, 1, &options, &diagnostics))
        add_suite(&invocation->arena, &included, &suite);
    else
        command_note(invocation,
                     "'%s' does not load, so shared state that it may include "
                     "is left out",
                     path);
    diagnostics_free(&diagnostics);
    suite_free(&suite);
    catalog_free(&catalog);
    return included;
}

/* What there is to say of the store, or NULL. */
static const char *describe_store(Invocation *invocation, const char *folder) {
    Arena *arena = &invocation->arena;
    if (!store_exists(folder))
        return NULL;
    Buffer error = {0};
    Store *store = storage_open_folder(invocation, folder, &error);
    buffer_free(&error);
    if (!store)
        return "cannot be read";
    KeptRows kept = ledger_kept(store, arena);
    DebtRows debts = ledger_debts(store, arena);
    RunIds dead = ledger_dead_runs(store);
    const char *text = dead.count ? "has a dead run, whose steps may still be running" : NULL;
    if (kept.count || debts.count)
        text = "holds kept state or owed clean-up";
    if (store_error(store))
        text = "cannot be read";
    VEC_FREE(kept);
    VEC_FREE(debts);
    VEC_FREE(dead);
    store_close(store);
    return text;
}

/* The note advises naming the store, which would trust it. So a stranger's gets no such note. */
static void note_store(Invocation *invocation, const char *folder, uid_t trusted) {
    uid_t owner = 0;
    const char *paths[] = {folder, path_join(&invocation->arena, folder, DATABASE_FILE)};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (file_is_foreign(paths[i], trusted, &owner)) {
            storage_note_passed_over(invocation,
                                     ownership_text(&invocation->arena, paths[i], owner));
            return;
        }
    const char *text = describe_store(invocation, folder);
    if (!text)
        return;
    Buffer note = {0};
    buffer_format(&note, "a shard's store %s: insdog %s --state-dir ", text,
                  invocation->words.items[1]);
    text_write_shell_word(&note, folder);
    terminal_announce(&invocation->err, STYLE_YELLOW, "note", note.data);
    buffer_free(&note);
}

/* Names the shards' stores, within the invocation's, in which something is kept or owed. */
static void note_shard_stores(Invocation *invocation) {
    Buffer error = {0};
    const char *folder = storage_find_place(invocation, &error).folder;
    buffer_free(&error);
    struct dirent **entries = NULL;
    struct stat status;
    if (!folder || stat(folder, &status) != 0)
        return;
    int count = scandir(folder, &entries, NULL, versionsort);
    for (int i = 0; i < count; i++) {
        if (text_starts_with(entries[i]->d_name, SHARD_STORE_PREFIX))
            note_store(invocation, path_join(&invocation->arena, folder, entries[i]->d_name),
                       status.st_uid);
        free(entries[i]);
    }
    free(entries);
}

/* Resolves as much of the path as still exists. */
static const char *real_path_of(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    char *head = arena_format(arena, "%s%s", path[0] == '/' ? "/" : "./", path);
    const char *whole = arena_strdup(arena, head);
    while (!realpath(head, resolved)) {
        char *slash = strrchr(head, '/');
        if (!slash || slash == head)
            return path;
        *slash = '\0';
    }
    const char *tail = whole + strlen(head);
    return arena_format(arena, "%s%s", *tail && text_equal(resolved, "/") ? "" : resolved, tail);
}

static bool matches(Arena *arena, const Wanted *wanted, Owner owner) {
    if (text_equal(wanted->word, owner.scenario) ||
        map_get(&wanted->included, instance_key(arena, owner)))
        return true;
    const char *key = owner.scenario_key;
    size_t length = strlen(wanted->path);
    return *wanted->word && text_starts_with(key, wanted->path) &&
           (text_equal(wanted->path, file_of_key(arena, key)) || key[length] == '/' ||
            key[length - 1] == '/');
}

bool stored_state_selects(void *context, Owner owner) {
    StoredState *stored = context;
    Arena scratch = {0};
    bool is_selected = !stored->wanted.count;
    for (size_t i = 0; i < stored->wanted.count; i++)
        if (matches(&scratch, &stored->wanted.items[i], owner))
            is_selected = stored->wanted.items[i].was_found = true;
    arena_free(&scratch);
    return is_selected;
}

static void want(Arena *arena, StoredState *stored, TextList words) {
    for (size_t i = 0; i < words.count; i++)
        VEC_PUSH(stored->wanted,
                 (Wanted){.word = words.items[i], .path = real_path_of(arena, words.items[i])});
}

static void read_kept(Arena *arena, StoredState *stored) {
    KeptRows rows = ledger_kept(stored->store, arena);
    for (size_t i = 0; i < rows.count; i++) {
        Owner owner = rows.items[i].owner;
        if (!stored_state_selects(stored, owner))
            continue;
        pid_t user = locks_holder(stored->store, lock_of_use(owner));
        if (!user)
            user = locks_holder(stored->store, lock_of_building(owner));
        VEC_PUSH(stored->kept, (StoredKept){rows.items[i], user});
    }
    VEC_FREE(rows);
}

static bool is_live(const StoredState *stored, const DebtRow *debt) {
    if (debt->state == DEBT_OPENING || debt->state == DEBT_OWED)
        return locks_run_is_alive(stored->store, debt->run);
    for (size_t i = 0; debt->state == DEBT_KEPT && i < stored->kept.count; i++)
        if (stored->kept.items[i].row.id == debt->kept)
            return stored->kept.items[i].user != 0;
    return false;
}

static int64_t count_folders(Arena *arena, const DebtRow *debt) {
    int64_t count = 0;
    for (const Resource *at = journal_resources(arena, debt); at; at = at->older)
        count += at->is_folder;
    return count;
}

static void read_debts(Arena *arena, StoredState *stored) {
    DebtRows rows = ledger_debts(stored->store, arena);
    for (size_t i = 0; i < rows.count; i++)
        if (stored_state_selects(stored, rows.items[i].opener))
            VEC_PUSH(stored->debts,
                     (StoredDebt){rows.items[i], count_folders(arena, &rows.items[i]),
                                  is_live(stored, &rows.items[i])});
    VEC_FREE(rows);
}

static void note_unmatched(Invocation *invocation, const StoredState *stored) {
    for (size_t i = 0; i < stored->wanted.count; i++)
        if (!stored->wanted.items[i].was_found)
            command_note(invocation, "nothing is kept or owed for '%s'",
                         stored->wanted.items[i].word);
}

int stored_state_use(Invocation *invocation,
                     int (*use)(Invocation *invocation, StoredState *stored)) {
    Arena *arena = &invocation->arena;
    StoredState stored = {0};
    if (!storage_open_existing(invocation, &stored.store))
        return EXIT_USAGE;
    want(arena, &stored,
         (TextList){invocation->arguments.paths.items, invocation->arguments.paths.count});
    want(arena, &stored, command_values(invocation, "--scenario"));
    if (stored.store) {
        storage_note_place(invocation, stored.store);
        for (size_t i = 0; i < stored.wanted.count; i++)
            stored.wanted.items[i].included =
                find_included(invocation, stored.wanted.items[i].word);
        read_kept(arena, &stored);
        read_debts(arena, &stored);
    }
    int status = EXIT_USAGE;
    if (!stored.store || !store_error(stored.store)) {
        note_unmatched(invocation, &stored);
        status = use(invocation, &stored);
        note_shard_stores(invocation);
    }
    for (size_t i = 0; i < stored.wanted.count; i++)
        map_free(&stored.wanted.items[i].included);
    VEC_FREE(stored.wanted);
    VEC_FREE(stored.kept);
    VEC_FREE(stored.debts);
    return storage_close(invocation, stored.store, status);
}

ValueVec owner_entries(Arena *arena, Owner owner) {
    ValueVec entries = {0};
    value_put(arena, &entries, "scenario", value_text(arena, owner.scenario));
    value_put(arena, &entries, "file", value_text(arena, file_of_key(arena, owner.scenario_key)));
    value_put(arena, &entries, "scene", value_text(arena, owner.scene));
    return entries;
}
