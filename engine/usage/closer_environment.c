#include "usage/closer_environment.h"

#include "base/files.h"
#include "base/text.h"
#include "base/url_password.h"
#include "scenario/model/reach.h"
#include "step/variables/variables.h"
#include "usage/commands.h"

#include <string.h>
#include <unistd.h>

/* The keys in a debt's content. Rows of schema 7 have only the first, with null for what was not
 * set. */
#define VALUES_KEY "environment"
#define NAMES_KEY "names"
#define DRAWN_KEY "drawn"
#define STORED_NAMES "=names"

static bool is_remembered(Arena *arena, const Scenario *scenario, const NameSet *names,
                          const char *name) {
    const char *looked_up = arena_format(arena, ENVIRONMENT_PREFIX "%s", name);
    if (!(names_have(names, name) || names_have(names, looked_up)) ||
        environment_name_is_volatile(name) || text_names_credential(name))
        return false;
    for (size_t i = 0; i < scenario->secrets.count; i++) {
        const char *secret = scenario->secrets.items[i]->text;
        if (text_equal(secret, name) || text_equal(secret, looked_up))
            return false;
    }
    return true;
}

static void add_words(NameSet *names, const Value *value) {
    if (value && value_is_scalar(value))
        names_add_words(names, value->text, value->length);
    for (size_t i = 0; value && !value_is_scalar(value) && i < value->length; i++) {
        add_words(names, value->kind == VALUE_MAP ? value_key_at(value, i) : NULL);
        add_words(names, value->kind == VALUE_MAP ? value_at(value, i) : value->items[i]);
    }
}

/* Finds the scripts that the step will run. Its `${name}` reads as the shell's own. */
static void add_scripts(Usage *usage, const Step *step, const char *folder, const Scope *visible) {
    Arena *arena = usage->project->arena;
    const Value *cwd = value_get_option(step->definition, "cwd");
    const Value *command = step->argument;
    cwd = cwd ? template_expand_text(arena, cwd, visible, &(Fault){0}) : NULL;
    folder = cwd ? path_join(arena, folder, cwd->text) : folder;
    const Value *variables = scope_to_map(arena, visible);
    const char **entries = ARENA_ARRAY(arena, const char *, variables->length + 1);
    for (size_t i = 0; i < variables->length; i++) {
        const Value *value = value_at(variables, i);
        entries[i] = arena_format(arena, "%s=%.4096s", value_key_at(variables, i)->text,
                                  value_is_scalar(value) ? value->text : "");
    }
    for (size_t i = 0; i < (value_is_scalar(command) ? 1 : command->length); i++) {
        const Value *text = value_is_scalar(command) ? command : command->items[i];
        if (value_is_scalar(text))
            usage_note_shell_text(usage, text->text, entries, folder);
    }
}

NameSet *closer_names(Arena *arena, const Scenario *scenario, const Scene *closer,
                      const Scope *visible, unsigned ways) {
    UseListener *listener = uses_listen(NULL);
    Usage *usage = usage_new(project_open(arena, scenario, closer, NULL));
    for (size_t i = 0; i < scenario->library->layer_count; i++)
        add_words(&usage->names, scenario->library->layers[i]->env);
    Reach reach = {.scenario = scenario, .ways = ways};
    reach_add(&reach, closer);
    for (const Scene *scene; (scene = reach_next(&reach));) {
        add_words(&usage->names, scene->definition);
        for (size_t i = 0; i < scene->step_count; i++)
            if (scene->steps[i].kind == ACT_RUN || scene->steps[i].kind == ACT_START)
                add_scripts(usage, &scene->steps[i], scene_folder(scenario, scene), visible);
    }
    reach_free(&reach);
    uses_listen(listener);
    return &usage->names;
}

/* The opener's text tells what it will use, as far as a kill may cut it off. */
static const NameSet *gather_names(Arena *arena, Opening opening) {
    NameSet *names =
        closer_names(arena, opening.scenario, opening.closer, opening.visible, REACH_ALL);
    if (opening.usage)
        names_add_all(names, &opening.usage->names);
    add_words(names, opening.opener->definition);
    return names;
}

static const Value *gather_values(Arena *arena, const Scenario *scenario, const NameSet *names) {
    ValueVec values = {0};
    for (char *const *entry = environ; *entry; entry++) {
        const char *name = arena_text(arena, *entry, strcspn(*entry, "="));
        if (getenv(name) && is_remembered(arena, scenario, names, name))
            value_put(arena, &values, name, value_text(arena, getenv(name)));
    }
    return value_finish(arena, VALUE_MAP, &values);
}

/* Another process would draw other numbers. Any other entry is expanded again, so that it can give
 * a present credential. */
static const Value *gather_drawn(Arena *arena, Opening opening) {
    EnvEntries entries = env_entries_expand(arena, opening.scenario->library, opening.visible);
    ValueVec drawn = {0};
    for (size_t i = 0; i < entries.count; i++)
        if (entries.items[i].is_drawn)
            value_put(arena, &drawn, entries.items[i].name, entries.items[i].value);
    return drawn.count ? value_finish(arena, VALUE_MAP, &drawn) : NULL;
}

void closer_environment_pack(Arena *arena, Opening opening, ValueVec *entries) {
    const Value *values = scope_get(opening.visible, STORED_ENVIRONMENT);
    const Value *names = scope_get(opening.visible, STORED_NAMES);
    const Value *drawn = scope_get(opening.visible, STORED_ENV_ENTRIES);
    if (!values) {
        UseListener *listener = uses_listen(NULL);
        const NameSet *gathered = gather_names(arena, opening);
        values = gather_values(arena, opening.scenario, gathered);
        names = names_pack(arena, gathered);
        drawn = gather_drawn(arena, opening);
        uses_listen(listener);
    }
    value_put(arena, entries, VALUES_KEY, values);
    value_put(arena, entries, NAMES_KEY, names);
    value_put(arena, entries, DRAWN_KEY, drawn);
}

/* What was not set stays so. The present value wins where it differs only in the password of a
 * URL, since the server is the same and the old password may have expired. */
static const Value *restore_values(Arena *arena, const Value *stored, const Scenario *scenario,
                                   const NameSet *names) {
    const Scope *values = scope_set_all(arena, NULL, stored);
    for (char *const *entry = environ; *entry; entry++) {
        const char *name = arena_text(arena, *entry, strcspn(*entry, "="));
        const Value *old = scope_get(values, name);
        if (!old && is_remembered(arena, scenario, names, name))
            values = scope_set(arena, values, name, value_null());
        else if (old && old->kind == VALUE_TEXT && getenv(name) &&
                 text_equal_but_for_url_passwords(old->text, getenv(name)))
            values = scope_set(arena, values, name, value_text(arena, getenv(name)));
    }
    return scope_to_map(arena, values);
}

const Scope *closer_environment_restore(Arena *arena, const Value *content,
                                        const Scenario *scenario, const Scope *visible) {
    const Value *values = value_get(content, VALUES_KEY);
    const Value *packed = value_get(content, NAMES_KEY);
    const Value *drawn = value_get(content, DRAWN_KEY);
    if (!values || values->kind != VALUE_MAP)
        return visible;
    NameSet names = names_unpack(arena, packed);
    visible = scope_set(arena, visible, STORED_ENVIRONMENT,
                        restore_values(arena, values, scenario, &names));
    visible = packed ? scope_set(arena, visible, STORED_NAMES, packed) : visible;
    return drawn ? scope_set(arena, visible, STORED_ENV_ENTRIES, drawn) : visible;
}

static bool mentions(const Value *value, const char *name) {
    if (value_is_scalar(value))
        return strchr(value->text, '$') && strstr(value->text, name);
    for (size_t i = 0; i < (size_t)value->length * (value->kind == VALUE_MAP ? 2 : 1); i++)
        if (mentions(value->items[i], name))
            return true;
    return false;
}

static bool step_may_read_environment(const Value *definition) {
    const Value *command = value_get_option(definition, "run");
    if (command && command->kind == VALUE_LIST && command->length)
        command = command->items[0];
    return !command || !value_is_scalar(command) || value_get_option(definition, "shell") ||
           value_get_option(definition, "if") || shell_text_may_read_environment(command->text);
}

bool closer_may_read(const Value *packed, const char *name) {
    const Value *scenes = value_get(packed, "scenes");
    for (size_t scene = 0; scene < scenes->length; scene++) {
        const Value *steps = value_get(scenes->items[scene], "steps");
        for (size_t i = 0; i < steps->length; i++)
            if (step_may_read_environment(value_get(steps->items[i], "definition")))
                return true;
    }
    return mentions(packed, name);
}
