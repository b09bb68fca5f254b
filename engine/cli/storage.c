#include "cli/storage.h"

#include "base/files.h"
#include "base/text.h"
#include "store/custody.h"
#include "store/location.h"

const OptionGroup store_options = {
    "The store",
    (const Option[]){
        {"--state-dir", .value = "FOLDER", .shapes_rerun = true,
         .help = "where runs and state are kept (default: .insdog)"},
        {0},
    },
};

static void note(Invocation *invocation, const char *notice) {
    if (notice)
        terminal_announce(&invocation->err, STYLE_YELLOW, "note", notice);
}

StorePlace storage_find_place(Invocation *invocation, Buffer *error) {
    StorePlace place =
        store_find_place(&invocation->arena, command_value(invocation, "--state-dir"), error);
    place.is_named &= !invocation->store_is_implied;
    if (!place.folder || invocation->has_noted_strangers)
        return place;
    invocation->has_noted_strangers = true;
    for (size_t i = 0; i < place.passed_over_count; i++)
        storage_note_passed_over(invocation, place.passed_over[i]);
    return place;
}

void storage_note_passed_over(Invocation *invocation, const char *ownership) {
    note(invocation, arena_format(&invocation->arena, "%s, so it is passed over", ownership));
}

void storage_note_place(Invocation *invocation, const Store *store) {
    struct stat home;
    struct stat current;
    if (stat(path_folder(&invocation->arena, store_folder(store)), &home) == 0 &&
        stat(".", &current) == 0 && file_is_same(&home, &current))
        return;
    command_note(invocation, "the store is %s", store_folder(store));
}

static bool report(Invocation *invocation, Buffer *error) {
    return !error->length ||
           command_fail(invocation, "%s", buffer_finish(error, &invocation->arena));
}

Store *storage_open_folder(Invocation *invocation, const char *folder, Buffer *error) {
    Store *store = store_open(folder, error);
    if (store)
        note(invocation, store_notice(store));
    return store;
}

/* A named store does not move with its project, which is where the command's paths are. */
static void follow_project(Invocation *invocation, Store *store) {
    for (size_t i = 0; i < invocation->arguments.paths.count; i++)
        note(invocation, store_follow_project(store, invocation->arguments.paths.items[i]));
    note(invocation, store_follow_project(store, "."));
}

/* A shard's store lies within the one that the search found, so both are claimed. */
static Store *open_place(Invocation *invocation, StorePlace place, Buffer *error) {
    if (invocation->store_is_implied &&
        !custody_claim(path_folder(&invocation->arena, place.folder), error))
        return NULL;
    if (!place.is_named && !custody_claim(place.folder, error))
        return NULL;
    Store *store = storage_open_folder(invocation, place.folder, error);
    if (store && place.is_named)
        follow_project(invocation, store);
    return store;
}

bool storage_allows_changes(Invocation *invocation, const Store *store) {
    return !store_awaits_move(store) ||
           command_fail(invocation,
                        "the store in %s was moved under a live run; try again after that run",
                        store_folder(store));
}

Store *storage_open(Invocation *invocation) {
    Buffer error = {0};
    StorePlace place = storage_find_place(invocation, &error);
    Store *store = place.folder ? open_place(invocation, place, &error) : NULL;
    if (report(invocation, &error) && storage_allows_changes(invocation, store))
        return store;
    store_close(store);
    return NULL;
}

Store *storage_try_existing(Invocation *invocation, Buffer *error) {
    StorePlace place = storage_find_place(invocation, error);
    return place.folder && store_exists(place.folder) ? open_place(invocation, place, error) : NULL;
}

bool storage_open_existing(Invocation *invocation, Store **store) {
    Buffer error = {0};
    *store = storage_try_existing(invocation, &error);
    return report(invocation, &error);
}

int storage_close(Invocation *invocation, Store *store, int status) {
    Buffer error = {0};
    if (store && store_error(store))
        store_explain_error(store, &error);
    if (store && !store_exists(store_folder(store)))
        command_warn(invocation,
                     "the store in %s was deleted while in use; close by hand "
                     "what it had kept",
                     store_folder(store));
    store_close(store);
    return !report(invocation, &error) && status == EXIT_PASSED ? EXIT_FAILED : status;
}

const char *storage_option_words(Invocation *invocation) {
    const char *folder = command_value(invocation, "--state-dir");
    if (!folder)
        return "";
    Buffer words = {0};
    buffer_add_text(&words, " --state-dir ");
    text_write_shell_word(&words, folder);
    return buffer_finish(&words, &invocation->arena);
}
