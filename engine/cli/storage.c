#include "cli/storage.h"

#include "base/text.h"

const OptionGroup store_options = {
    "The store",
    (const Option[]){
        {"--state-dir", .value = "FOLDER", .shapes_rerun = true,
         .help = "where runs and state are kept (default: .insdog)"},
        {0},
    },
};

static const char *locate(Invocation *call, Buffer *error) {
    return store_locate(&call->arena, arguments_value(&call->arguments, "--state-dir"), error);
}

static bool report(Invocation *call, Buffer *error) {
    return !error->length || command_fail(call, "%s", buffer_finish(error, &call->arena));
}

Store *storage_open_folder(Invocation *call, const char *folder, Buffer *error) {
    Store *store = store_open(folder, error);
    if (store && store_notice(store)) {
        terminal_announce(&call->err, STYLE_YELLOW, "note", store_notice(store));
        terminal_flush(&call->err);
    }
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
    const char *folder = locate(call, &error);
    Store *store = folder ? storage_open_folder(call, folder, &error) : NULL;
    if (report(call, &error) && storage_allows_changes(call, store))
        return store;
    store_close(store);
    return NULL;
}

Store *storage_try_existing(Invocation *call, Buffer *error) {
    const char *folder = locate(call, error);
    return folder && store_exists(folder) ? storage_open_folder(call, folder, error) : NULL;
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
        terminal_announce(&call->err, STYLE_YELLOW, "warning",
                          arena_format(&call->arena,
                                       "the store in %s was deleted while in use; close by hand "
                                       "what it had kept",
                                       store_folder(store)));
    store_close(store);
    return !report(call, &error) && status == EXIT_PASSED ? EXIT_FAILED : status;
}

const char *storage_option_words(Invocation *call) {
    const char *folder = arguments_value(&call->arguments, "--state-dir");
    if (!folder)
        return "";
    Buffer words = {0};
    buffer_add_text(&words, " --state-dir ");
    text_write_shell_word(&words, folder);
    return buffer_finish(&words, &call->arena);
}
