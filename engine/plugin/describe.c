/* Learns what a plugin declares. Its code runs in a worker, where it may crash or hang. */
#include "base/text.h"
#include "plugin/catalog.h"
#include "plugin/host.h"
#include "plugin/worker.h"

#include <string.h>

#define PATIENCE (5 * SECOND)
enum { PRINTED_END = 400 };

static const char *text_or_empty(const Value *value) {
    return value && value_is_scalar(value) ? value->text : "";
}

static DeclaredList read_declared(Arena *arena, const Value *list) {
    size_t count = list && list->kind == VALUE_LIST ? list->length : 0;
    Declared *items = ARENA_ARRAY(arena, Declared, count);
    for (size_t i = 0; i < count; i++) {
        const Value *parts = list->items[i];
        int64_t flags = 0;
        if (parts->kind != VALUE_LIST || parts->length != 3 ||
            !value_to_integer(parts->items[1], &flags))
            return (DeclaredList){0};
        items[i] = (Declared){text_or_empty(parts->items[0]), (unsigned)flags,
                              text_or_empty(parts->items[2])};
    }
    return (DeclaredList){items, count};
}

static void read_acts(Arena *arena, Plugin *plugin, const Value *list) {
    Act *acts = ARENA_ARRAY(arena, Act, list->length);
    for (size_t i = 0; i < list->length; i++) {
        const Value *act = list->items[i];
        acts[i] = (Act){.plugin = plugin,
                        .name = text_or_empty(value_get(act, "name")),
                        .flags = (unsigned)value_get_integer(act, "flags"),
                        .help = text_or_empty(value_get(act, "help")),
                        .is_scene = value_get_integer(act, "is_scene"),
                        .has_function = value_get_integer(act, "has_function"),
                        .options = read_declared(arena, value_get(act, "options")),
                        .results = read_declared(arena, value_get(act, "results")),
                        .examples = read_declared(arena, value_get(act, "examples"))};
    }
    plugin->acts = acts;
    plugin->act_count = list->length;
}

static void add_printed(Arena *arena, const Output *printed, Buffer *error) {
    Secrets *none = secrets_new();
    const char *text = excerpt_output(arena, none, printed, PRINTED_END);
    if (text)
        buffer_format(error, "; it printed:\n%.*s", (int)text_trim_newlines(text, strlen(text)),
                      text);
    secrets_free(none);
}

static bool ask_worker(Arena *arena, Plugin *plugin, Buffer *error) {
    Worker worker;
    Output printed = {.limit = OUTPUT_TAIL};
    Message answer = {0};
    WireState state = WIRE_PARTIAL;
    Micros deadline = clock_monotonic() + PATIENCE;
    int problem = worker_start(&worker, WORKER_DESCRIBES, plugin->path);
    worker.printed.output = &printed;
    while (!problem && state == WIRE_PARTIAL && worker.channel != NO_DESCRIPTOR &&
           worker_wait(&worker, deadline))
        state = wire_take(&worker.inbox, arena, &answer);
    bool has_hung_up = worker.channel == NO_DESCRIPTOR;
    stream_drain(&worker.printed);
    int status = worker_end(&worker, 0);
    if (state == WIRE_WHOLE && answer.kind == WIRE_DESCRIPTION) {
        read_acts(arena, plugin, answer.parts[0]);
        value_to_bool(answer.parts[1], &plugin->is_stateful);
    } else if (problem) {
        buffer_format(error, "cannot start a worker: %s", strerror(problem));
    } else if (state != WIRE_PARTIAL) {
        buffer_add_text(error, state == WIRE_WHOLE && answer.kind == WIRE_ERROR
                                   ? answer.parts[0]->text
                                   : "it wrote to a descriptor that is not its own");
    } else if (has_hung_up) {
        buffer_add_text(error, "its init ");
        process_describe_end(error, status);
    } else {
        buffer_format(error, "its init timed out after %s", duration_text(PATIENCE).text);
    }
    if (!plugin->acts)
        add_printed(arena, &printed, error);
    output_free(&printed);
    return plugin->acts != NULL;
}

bool plugin_describe(Arena *arena, Plugin *plugin, Buffer *error) {
    if (plugin->path)
        return ask_worker(arena, plugin, error);
    /* The built-in acts are our own code, and not worth a process on every start. */
    host_declare(insdog_plugin_init);
    read_acts(arena, plugin, host_describe(arena));
    host_forget();
    return true;
}
