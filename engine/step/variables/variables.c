#include "step/variables/variables.h"

#include "base/text.h"
#include "base/uses.h"
#include "scenario/text/reference.h"
#include "step/value/path.h"
#include "step/variables/template.h"

enum { ALL_EXPANDED_MIB = 256 };

typedef enum { WAITING, IN_PROGRESS, RESOLVED, BROKEN } Progress;

typedef struct Variable {
    const Value *name;
    const Value *written;
    const Source *source;
    const char *library_key;
    Progress progress;
    bool needs_broken; /* its failure would only repeat another's */
    VEC(struct Variable *) needs;
    size_t needs_met;
} Variable;

typedef struct Resolver {
    Arena *arena;
    Arena scratch;
    Diagnostics *diagnostics;
    Map by_name; /* the winning definitions */
    const Scope *scope;
    size_t expanded_bytes;
    VEC(Variable *) stack; /* explicit, as a chain of variables may be of any length */
} Resolver;

static Variable *variable_named_by(Resolver *resolver, const char *reference) {
    Variable *variable = map_get(&resolver->by_name, reference);
    Path path;
    if (!variable && !scope_get(resolver->scope, reference) &&
        path_parse(&resolver->scratch, reference, &path)) {
        variable = map_get(&resolver->by_name, path.segments[0].key);
        /* `env: ${env.STAGE}` means the environment, not itself. */
        if (variable && path.count == 2 && value_is_scalar(variable->written) &&
            text_equal(path.segments[0].key, "env"))
            return NULL;
    }
    return variable;
}

typedef struct Needer {
    Resolver *resolver;
    Variable *variable;
} Needer;

static void add_need(void *context, const char *path) {
    Needer *needer = context;
    Variable *need = variable_named_by(needer->resolver, path);
    if (need)
        VEC_PUSH(needer->variable->needs, need);
}

static void gather_needs(Resolver *resolver, Variable *variable, const Value *value) {
    if (!value_is_scalar(value)) {
        size_t count = value_slot_count(value);
        for (size_t i = 0; i < count; i++)
            gather_needs(resolver, variable, value->items[i]);
        return;
    }
    const char *end = value->text + value->length;
    bool is_escaped = false;
    for (const char *at = value->text; (at = reference_find(at, end, &is_escaped)); at += 2) {
        Reference reference;
        if (is_escaped)
            continue;
        if (!reference_parse(&resolver->scratch, at, end, &reference))
            return;
        Needer needer = {resolver, variable};
        add_need(&needer, reference.name);
        if (!reference.call || map_get(&resolver->by_name, reference.name) ||
            scope_get(resolver->scope, reference.name))
            continue;
        term_visit_variables(reference.call, add_need, &needer);
        at = (reference.fallback ? reference.fallback : reference.close) - 2;
    }
}

static void begin(Resolver *resolver, Variable *variable) {
    variable->progress = IN_PROGRESS;
    gather_needs(resolver, variable, variable->written);
    VEC_PUSH(resolver->stack, variable);
}

static void report_cycle(Resolver *resolver, const Variable *first) {
    size_t start = resolver->stack.count - 1;
    while (resolver->stack.items[start] != first)
        start--;
    Buffer cycle = {0};
    for (size_t i = start; i < resolver->stack.count; i++)
        buffer_format(&cycle, "%s -> ", resolver->stack.items[i]->name->text);
    diagnose(resolver->diagnostics, SEVERITY_ERROR, place_of(first->source, first->name),
             "variables form a cycle: %s%s", buffer_text(&cycle), first->name->text);
    buffer_free(&cycle);
}

/* The text that expanding gave. What it left alone is shared. */
static size_t bytes_made(const Value *written, const Value *value) {
    if (value == written || value_is_scalar(written))
        return value != written && value_is_scalar(value) ? value->length : 0;
    size_t bytes = 0;
    for (size_t i = 0; i < value_slot_count(value); i++)
        bytes += bytes_made(written->items[i], value->items[i]);
    return bytes;
}

static bool is_over_limit(const Resolver *resolver) {
    return resolver->expanded_bytes > (size_t)ALL_EXPANDED_MIB << 20;
}

static void finish(Resolver *resolver, Variable *variable) {
    VEC_FREE(variable->needs);
    variable->progress = BROKEN;
    if (variable->needs_broken || is_over_limit(resolver))
        return;
    Fault fault = {0};
    const char *key = arena_format(&resolver->scratch, "%s=%s", variable->name->text,
                                   variable->library_key ? variable->library_key : "");
    const Value *value =
        template_expand_fixed(resolver->arena, variable->written, resolver->scope, key, &fault);
    if (!value) {
        diagnose(resolver->diagnostics, SEVERITY_ERROR, place_of(variable->source, fault.at), "%s",
                 fault.message);
        return;
    }
    resolver->expanded_bytes += bytes_made(variable->written, value);
    if (is_over_limit(resolver)) {
        diagnose(resolver->diagnostics, SEVERITY_ERROR, place_of(variable->source, variable->name),
                 "the variables together expand past the limit of %d MiB", ALL_EXPANDED_MIB);
        return;
    }
    variable->progress = RESOLVED;
    resolver->scope = scope_set(resolver->arena, resolver->scope, variable->name->text, value);
}

static void resolve(Resolver *resolver, Variable *wanted) {
    begin(resolver, wanted);
    while (resolver->stack.count) {
        Variable *variable = VEC_LAST(resolver->stack);
        if (variable->needs_broken || variable->needs_met == variable->needs.count) {
            finish(resolver, VEC_POP(resolver->stack));
            continue;
        }
        Variable *need = variable->needs.items[variable->needs_met];
        if (need->progress == WAITING) {
            begin(resolver, need);
            continue;
        }
        if (need->progress == IN_PROGRESS)
            report_cycle(resolver, need);
        variable->needs_broken = need->progress != RESOLVED;
        variable->needs_met++;
    }
}

bool variables_resolve(Arena *arena, const Library *library, const Scope *overrides,
                       const Scope **resolved, Diagnostics *diagnostics) {
    Resolver resolver = {.arena = arena, .diagnostics = diagnostics, .scope = overrides};
    VEC(Variable *) variables = {0};
    for (size_t layer = library->layer_count; layer--;) {
        const Value *vars = library->layers[layer]->vars;
        for (size_t i = 0; vars && i < vars->length; i++) {
            const Value *name = value_key_at(vars, i);
            if (scope_get(overrides, name->text) || map_get(&resolver.by_name, name->text))
                continue;
            Variable *variable = ARENA_NEW(&resolver.scratch, Variable);
            *variable = (Variable){.name = name,
                                   .written = value_at(vars, i),
                                   .source = library->layers[layer]->source,
                                   .library_key = library->layers[layer]->key};
            *map_slot(&resolver.by_name, name->text) = variable;
            VEC_PUSH(variables, variable);
        }
    }
    bool all_resolved = true;
    for (size_t i = 0; i < variables.count; i++) {
        if (variables.items[i]->progress == WAITING)
            resolve(&resolver, variables.items[i]);
        all_resolved &= variables.items[i]->progress == RESOLVED;
    }
    *resolved = resolver.scope;
    VEC_FREE(variables);
    VEC_FREE(resolver.stack);
    map_free(&resolver.by_name);
    arena_free(&resolver.scratch);
    return all_resolved;
}

typedef struct EntryListener {
    UseListener listener;
    Arena *arena;
    ValueVec names;
    bool has_drawn;
} EntryListener;

static void hear_name(UseListener *listener, const char *name) {
    EntryListener *self = (EntryListener *)listener;
    if (text_equal(name, CHANCE_NAME))
        self->has_drawn = true;
    else
        VEC_PUSH(self->names, value_text(self->arena, name));
}

static EnvEntry expand_entry(Arena *arena, const Value *env, size_t index, const Scope *scope) {
    EnvEntry entry = {.name = value_key_at(env, index)->text, .written = value_at(env, index)};
    EntryListener heard = {.listener.name = hear_name, .arena = arena};
    UseListener *outer = uses_listen(&heard.listener);
    const Value *expanded = template_expand_fixed(
        arena, value_collection(arena, VALUE_MAP, env->items + 2 * index, 2), scope,
        arena_format(arena, "env %p %zu", (const void *)env, index), &entry.fault);
    uses_listen(outer);
    entry.name = expanded ? value_key_at(expanded, 0)->text : entry.name;
    entry.value = expanded ? value_at(expanded, 0) : NULL;
    entry.looked_up = value_finish(arena, VALUE_LIST, &heard.names);
    entry.is_drawn = heard.has_drawn;
    return entry;
}

static bool is_replaced(const Library *library, size_t layer, const char *name) {
    while (++layer < library->layer_count)
        if (value_get(library->layers[layer]->env, name))
            return true;
    return false;
}

EnvEntries env_entries_expand(Arena *arena, const Library *library, const Scope *scope) {
    VEC(EnvEntry) entries = {0};
    for (size_t layer = 0; layer < library->layer_count; layer++) {
        const Value *env = library->layers[layer]->env;
        for (size_t i = 0; env && env->kind == VALUE_MAP && i < env->length; i++)
            if (!is_replaced(library, layer, value_key_at(env, i)->text))
                VEC_PUSH(entries, expand_entry(arena, env, i, scope));
    }
    EnvEntries expanded = {ARENA_KEEP(arena, entries), entries.count};
    VEC_FREE(entries);
    return expanded;
}
