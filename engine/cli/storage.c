#include "cli/storage.h"

#include "base/files.h"
#include "base/text.h"
#include "store/custody.h"
#include "store/moved_project.h"

const OptionGroup store_options = {
    "The store",
    (const Option[]){
        {"--state-dir", .value = "FOLDER", .shapes_rerun = true,
         .help = "where runs and state are kept (default: .insdog)"},
        {0},
    },
};

static void note(Invocation *call, const char *notice) {
    if (notice)
        terminal_announce(&call->err, STYLE_YELLOW, "note", notice);
}

StorePlace storage_find_place(Invocation *call, Buffer *error) {
    StorePlace place = store_find_place(&call->arena, command_value(call, "--state-dir"), error);
    place.is_named &= !call->store_is_implied;
    if (!place.folder || call->has_noted_strangers)
        return place;
    call->has_noted_strangers = true;
    for (size_t i = 0; i < place.passed_over_count; i++)
        storage_note_passed_over(call, place.passed_over[i]);
    return place;
}

void storage_note_passed_over(Invocation *call, const char *ownership) {
    note(call, arena_format(&call->arena, "%s, so it is passed over", ownership));
}

void storage_note_place(Invocation *call, const Store *store) {
    struct stat home;
    struct stat current;
    if (stat(path_folder(&call->arena, store_folder(store)), &home) == 0 &&
        stat(".", &current) == 0 && file_is_same(&home, &current))
        return;
    command_note(call, "the store is %s", store_folder(store));
}

static bool report(Invocation *call, Buffer *error) {
    return !error->length || command_fail(call, "%s", buffer_finish(error, &call->arena));
}

Store *storage_open_folder(Invocation *call, const char *folder, Buffer *error) {
    Store *store = store_open(folder, error);
    if (store)
        note(call, store_notice(store));
    return store;
}

/* A named store does not move with its project, which is where the command's paths are. */
static void follow_project(Invocation *call, Store *store) {
    for (size_t i = 0; i < call->arguments.paths.count; i++)
        note(call, store_follow_project(store, call->arguments.paths.items[i]));
    note(call, store_follow_project(store, "."));
}

/* A shard's store lies within the one that the search found, so both are claimed. */
static Store *open_place(Invocation *call, StorePlace place, Buffer *error) {
    if (call->store_is_implied && !custody_claim(path_folder(&call->arena, place.folder), error))
        return NULL;
    if (!place.is_named && !custody_claim(place.folder, error))
        return NULL;
    Store *store = storage_open_folder(call, place.folder, error);
    if (store && place.is_named)
        follow_project(call, store);
    return store;
}

bool storage_allows_changes(Invocation *call, const Store *store) {
    return !store_awaits_move(store) ||
           command_fail(call,
                        "the store in %s was moved under a live run; try again after that run",
                        store_folder(store));
}

Store *storage_open(Invocation *call) {
    Buffer error = {0};
    StorePlace place = storage_find_place(call, &error);
    Store *store = place.folder ? open_place(call, place, &error) : NULL;
    if (report(call, &error) && storage_allows_changes(call, store))
        return store;
    store_close(store);
    return NULL;
}

Store *storage_try_existing(Invocation *call, Buffer *error) {
    StorePlace place = storage_find_place(call, error);
    return place.folder && store_exists(place.folder) ? open_place(call, place, error) : NULL;
}

bool storage_open_existing(Invocation *call, Store **store) {
    Buffer error = {0};
    *store = storage_try_existing(call, &error);
    return report(call, &error);
}

int storage_close(Invocation *call, Store *store, int status) {
    Buffer error = {0};
    if (store && store_error(store))
        store_explain_error(store, &error);
    if (store && !store_exists(store_folder(store)))
        command_warn(call,
                     "the store in %s was deleted while in use; close by hand "
                     "what it had kept",
                     store_folder(store));
    store_close(store);
    return !report(call, &error) && status == EXIT_PASSED ? EXIT_FAILED : status;
}

const char *storage_option_words(Invocation *call) {
    const char *folder = command_value(call, "--state-dir");
    if (!folder)
        return "";
    Buffer words = {0};
    buffer_add_text(&words, " --state-dir ");
    text_write_shell_word(&words, folder);
    return buffer_finish(&words, &call->arena);
}
