#include "run/cleanup/stored_environment.h"

#include "base/text.h"
#include "base/url_password.h"
#include "run/cleanup/readers.h"

#include <ctype.h>
#include <string.h>

typedef struct Collector {
    Arena *arena;
    const Debt *debt;
    const Scope *found;
} Collector;

static bool is_declared_secret(const Scenario *scenario, const char *name) {
    for (size_t i = 0; i < scenario->secrets.count; i++) {
        const char *secret = scenario->secrets.items[i]->text;
        if (text_equal(secret + (text_starts_with(secret, "env.") ? strlen("env.") : 0), name))
            return true;
    }
    return false;
}

static void collect(void *context, const char *written) {
    Collector *collector = context;
    const SceneRun *opener = &collector->debt->opener;
    const char *name = environment_variable_named(written, opener->visible);
    if (!name || isdigit((unsigned char)*name) || text_names_credential(name) ||
        is_declared_secret(opener->scenario_run->scenario, name))
        return;
    const char *text = getenv(name);
    collector->found =
        scope_set(collector->arena, collector->found, arena_strdup(collector->arena, name),
                  text ? value_text(collector->arena, text) : value_null());
}

const Value *stored_environment_pack(Arena *arena, const Debt *debt, const Value *closer) {
    const Value *stored = scope_get(debt->opener.visible, STORED_ENVIRONMENT);
    if (stored)
        return stored;
    Collector collector = {arena, debt, NULL};
    if (debt->opener.scene->definition)
        value_visit_variables(debt->opener.scene->definition, collect, &collector);
    value_visit_variables(closer, collect, &collector);
    return scope_to_map(arena, collector.found);
}

const Value *stored_environment_restore(Arena *arena, const Value *packed) {
    ValueVec entries = {0};
    for (size_t i = 0; i < packed->length; i++) {
        const char *name = value_key_at(packed, i)->text;
        const Value *value = value_at(packed, i);
        const char *present = getenv(name);
        if (present && value->kind == VALUE_TEXT &&
            text_equal_but_for_url_passwords(value->text, present))
            value = value_text(arena, present);
        value_put(arena, &entries, name, value);
    }
    return value_finish(arena, VALUE_MAP, &entries);
}
