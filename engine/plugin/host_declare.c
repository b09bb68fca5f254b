/* Takes down what a plugin declares. */
#include "base/text.h"
#include "plugin/host.h"

#include <string.h>

Host host;

void host_refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = host_vformat(format, arguments);
    va_end(arguments);
    if (!host.refusal)
        host.refusal = arena_strdup(&host.lasting, text);
}

static bool may_declare(const char *name) {
    if (!host.is_declaring)
        host_fail("the plugin declares something outside INSDOG_PLUGIN");
    else if (!name || !*name)
        host_refuse("it declares something that has no name");
    return host.is_declaring && name && *name;
}

static void add_function(const char *name, insdog_function *run, unsigned flags, const char *help,
                         bool is_scene) {
    if (!may_declare(name))
        return;
    for (size_t i = 0; i < host.functions.count; i++) {
        const Registered *other = &host.functions.items[i];
        if (other->is_scene == is_scene &&
            (is_scene ? text_equal(other->name, name) : text_same_key(other->name, name)))
            host_refuse("name clash: it declares the %s '%s' twice", is_scene ? "scene" : "act",
                        name);
    }
    if (!run && !is_scene)
        host_refuse("its act '%s' has no function", name);
    VEC_PUSH(host.functions, (Registered){.name = arena_strdup(&host.lasting, name),
                                          .help = arena_strdup(&host.lasting, help ? help : ""),
                                          .flags = flags,
                                          .is_scene = is_scene,
                                          .run = run});
}

static void add_act(const char *name, insdog_function *run, unsigned flags, const char *help) {
    add_function(name, run, flags, help, false);
}

static void add_scene(const char *name, insdog_function *run, unsigned flags, const char *keys) {
    add_function(name, run, flags, keys, true);
}

/* The latest act, to which `name` is to be added; NULL after a refusal. */
static Registered *act_for(const char *name) {
    if (!may_declare(name))
        return NULL;
    if (host.functions.count && !VEC_LAST(host.functions).is_scene)
        return &VEC_LAST(host.functions);
    host_refuse("it declares '%s', which follows no act", name);
    return NULL;
}

static bool has_part(const ValueVec *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (text_equal(list->items[i]->items[0]->text, name))
            return true;
    return false;
}

static void add_part(ValueVec *list, const char *name, unsigned flags, const char *help) {
    Arena *arena = &host.lasting;
    const Value *parts[] = {value_text(arena, name), value_integer(arena, flags),
                            value_text(arena, help ? help : "")};
    VEC_PUSH(*list, value_collection(arena, VALUE_LIST, parts, COUNT_OF(parts)));
}

static void add_option(const char *name, unsigned flags, const char *help) {
    Registered *act = act_for(name);
    if (!act)
        return;
    const char *dot = strrchr(name, '.');
    if (has_part(&act->options, name))
        host_refuse("name clash: its act '%s' declares the option '%s' twice", act->name, name);
    else if (dot && !has_part(&act->options, arena_text(&host.arena, name, (size_t)(dot - name))))
        host_refuse("its act '%s' declares '%s' before the option that holds it", act->name, name);
    add_part(&act->options, name, flags, help);
}

static void add_result(const char *name, const char *help) {
    Registered *act = act_for(name);
    if (act)
        add_part(&act->results, name, 0, help);
}

static void add_example(const char *step) {
    Registered *act = act_for(step);
    if (act)
        add_part(&act->examples, step, 0, NULL);
}

static void keep_state(void) {
    host.is_stateful = true;
}

bool host_declare(uint32_t (*init)(const insdog_host *table)) {
    static insdog_host table = {.size = sizeof table,
                                .version = INSDOG_ABI_VERSION,
                                .add_act = add_act,
                                .add_option = add_option,
                                .add_result = add_result,
                                .add_scene = add_scene,
                                .add_example = add_example,
                                .keep_state = keep_state};
    host_offer_values(&table);
    host_offer_step(&table);
    host.is_declaring = true;
    uint32_t version = init(&table);
    host.is_declaring = false;
    if (version > INSDOG_ABI_VERSION)
        host_refuse("it was built for plugin ABI version %u, and this insdog has version %d; "
                    "use a newer insdog, or build it with this one's header",
                    version, INSDOG_ABI_VERSION);
    else if (!host.functions.count)
        host_refuse("it declares no act and no scene");
    return !host.refusal;
}

static const Value *list_of(Arena *arena, const ValueVec *items) {
    return value_copy(arena, value_collection(arena, VALUE_LIST, items->items, items->count));
}

const Value *host_describe(Arena *arena) {
    ValueVec functions = {0};
    for (size_t i = 0; i < host.functions.count; i++) {
        const Registered *function = &host.functions.items[i];
        ValueVec entries = {0};
        value_put(arena, &entries, "name", value_text(arena, function->name));
        value_put(arena, &entries, "help", value_text(arena, function->help));
        value_put(arena, &entries, "flags", value_integer(arena, function->flags));
        value_put(arena, &entries, "is_scene", value_integer(arena, function->is_scene));
        value_put(arena, &entries, "has_function", value_integer(arena, function->run != NULL));
        value_put(arena, &entries, "options", list_of(arena, &function->options));
        value_put(arena, &entries, "results", list_of(arena, &function->results));
        value_put(arena, &entries, "examples", list_of(arena, &function->examples));
        VEC_PUSH(functions, value_finish(arena, VALUE_MAP, &entries));
    }
    return value_finish(arena, VALUE_LIST, &functions);
}

void host_forget(void) {
    for (size_t i = 0; i < host.functions.count; i++) {
        VEC_FREE(host.functions.items[i].options);
        VEC_FREE(host.functions.items[i].results);
        VEC_FREE(host.functions.items[i].examples);
    }
    VEC_FREE(host.functions);
    arena_free(&host.lasting);
    arena_free(&host.arena);
    host.refusal = NULL;
}
