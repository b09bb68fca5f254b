#include "cli/shard/stores.h"

#include "base/files.h"
#include "base/text.h"
#include "base/users.h"
#include "cli/storage.h"

#include <dirent.h>

#define PREFIX "shard-"

/* The count is no part of the name, so a shard still pays its debts after the count has changed. */
const char *shard_store_folder(Invocation *call, Shard shard) {
    Buffer ignored = {0};
    const char *folder = storage_find_place(call, &ignored).folder;
    buffer_free(&ignored);
    return folder ? arena_format(&call->arena, "%s/" PREFIX "%d", folder, shard.index) : NULL;
}

/* What there is to say of the store, or NULL. */
static const char *describe_store(Invocation *call, const char *folder) {
    Arena *arena = &call->arena;
    if (!store_exists(folder))
        return NULL;
    Buffer error = {0};
    Store *store = storage_open_folder(call, folder, &error);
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
static void note_store(Invocation *call, const char *folder, uid_t trusted) {
    uid_t owner = 0;
    const char *paths[] = {folder, path_join(&call->arena, folder, DATABASE_FILE)};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (file_is_foreign(paths[i], trusted, &owner)) {
            storage_note_passed_over(call, ownership_text(&call->arena, paths[i], owner));
            return;
        }
    const char *text = describe_store(call, folder);
    if (!text)
        return;
    Buffer note = {0};
    buffer_format(&note, "a shard's store %s: insdog %s --state-dir ", text, call->words.items[1]);
    text_write_shell_word(&note, folder);
    terminal_announce(&call->err, STYLE_YELLOW, "note", note.data);
    buffer_free(&note);
}

void shard_note_stores(Invocation *call) {
    Buffer error = {0};
    const char *folder = storage_find_place(call, &error).folder;
    buffer_free(&error);
    struct dirent **entries = NULL;
    struct stat status;
    if (!folder || stat(folder, &status) != 0)
        return;
    int count = scandir(folder, &entries, NULL, versionsort);
    for (int i = 0; i < count; i++) {
        if (text_starts_with(entries[i]->d_name, PREFIX))
            note_store(call, path_join(&call->arena, folder, entries[i]->d_name), status.st_uid);
        free(entries[i]);
    }
    free(entries);
}
