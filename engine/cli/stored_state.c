#include "cli/stored_state.h"

#include "base/text.h"
#include "cli/shard/stores.h"
#include "cli/storage.h"
#include "run/cleanup/journal.h"
#include "run/instances/owner.h"
#include "store/locks.h"

#include <limits.h>
#include <string.h>

const OptionGroup scenario_options = {
    "Choosing scenarios",
    (const Option[]){
        {"--scenario", .value = "SCENARIO", .help = "the same as an operand; may be repeated"},
        {0},
    },
};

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
    if (text_equal(wanted->word, owner.scenario) || included_state_has(&wanted->included, owner))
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

static void note_unmatched(Invocation *call, const StoredState *stored) {
    for (size_t i = 0; i < stored->wanted.count; i++)
        if (!stored->wanted.items[i].was_found)
            terminal_announce(&call->err, STYLE_PLAIN, "note",
                              arena_format(&call->arena, "nothing is kept or owed for '%s'",
                                           stored->wanted.items[i].word));
}

int stored_state_use(Invocation *call, int (*use)(Invocation *call, StoredState *stored)) {
    Arena *arena = &call->arena;
    StoredState stored = {0};
    if (!storage_open_existing(call, &stored.store))
        return EXIT_USAGE;
    want(arena, &stored, (TextList){call->arguments.paths.items, call->arguments.paths.count});
    want(arena, &stored, arguments_values(arena, &call->arguments, "--scenario"));
    if (stored.store) {
        storage_note_place(call, stored.store);
        for (size_t i = 0; i < stored.wanted.count; i++)
            stored.wanted.items[i].included =
                included_state_read(call, stored.wanted.items[i].word);
        read_kept(arena, &stored);
        read_debts(arena, &stored);
    }
    int status = EXIT_USAGE;
    if (!stored.store || !store_error(stored.store)) {
        note_unmatched(call, &stored);
        status = use(call, &stored);
        shard_note_stores(call);
    }
    for (size_t i = 0; i < stored.wanted.count; i++)
        included_state_free(&stored.wanted.items[i].included);
    VEC_FREE(stored.wanted);
    VEC_FREE(stored.kept);
    VEC_FREE(stored.debts);
    return storage_close(call, stored.store, status);
}

ValueVec owner_entries(Arena *arena, Owner owner) {
    ValueVec entries = {0};
    value_put(arena, &entries, "scenario", value_text(arena, owner.scenario));
    value_put(arena, &entries, "file", value_text(arena, file_of_key(arena, owner.scenario_key)));
    value_put(arena, &entries, "scene", value_text(arena, owner.scene));
    return entries;
}
