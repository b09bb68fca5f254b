#include "step/variables/template.h"

#include "base/text.h"
#include "base/uses.h"
#include "scenario/text/reference.h"
#include "step/value/path.h"
#include "step/variables/functions.h"

#include <string.h>

typedef struct Expansion {
    Arena *arena;
    const Scope *scope;
    Fault *fault;
    const Value *at; /* the text being expanded */
    size_t size;     /* of all that has been put in */
    Chance chance;
} Expansion;

static bool check_size(Expansion *expansion, size_t size) {
    return size <= VARIABLE_LIMIT ||
           fault_set(expansion->fault, expansion->arena, expansion->at,
                     "the expanded value is larger than the limit of %d MiB", VARIABLE_LIMIT_MIB);
}

static bool check_depth(Expansion *expansion, int depth) {
    return depth < VALUE_MAX_DEPTH ||
           fault_set(expansion->fault, expansion->arena, expansion->at,
                     "the expanded value nests deeper than the limit of %d", VALUE_MAX_DEPTH);
}

/* Counts a value that is put in at `depth`. Shared parts count each time, as they would in JSON. */
static bool admit(Expansion *expansion, const Value *value, int depth) {
    expansion->size += value->length;
    if (!check_size(expansion, expansion->size))
        return false;
    if (value_is_scalar(value))
        return true;
    bool fits = check_depth(expansion, depth);
    for (size_t i = 0; fits && i < value_slot_count(value); i++)
        fits = admit(expansion, value->items[i], depth + 1);
    return fits;
}

static void consider_name(void *suggestion, const char *name, const Value *value) {
    (void)value;
    suggestion_consider(suggestion, name);
}

static const Value *read_environment(const Expansion *expansion, const char *name,
                                     const char **missing) {
    Arena *arena = expansion->arena;
    uses_note_name(arena_format(arena, ENVIRONMENT_PREFIX "%s", name));
    const Value *stored = value_get(scope_get(expansion->scope, STORED_ENVIRONMENT), name);
    const char *text = !stored ? getenv(name) : stored->kind == VALUE_TEXT ? stored->text : NULL;
    if (!text)
        *missing = arena_format(arena, "the environment variable '%s' is not set", name);
    return text ? value_text(arena, text) : NULL;
}

/* NULL if undefined; `missing` is then the cause, or NULL if there is no such variable at all. */
static const Value *follow(const Expansion *expansion, const Path *path, const char **missing) {
    const char *root_name = path->segments[0].key;
    const Value *root = scope_get(expansion->scope, root_name);
    if (root || !text_equal(root_name, "env"))
        uses_note_name(root_name);
    const Value *value = path_follow(expansion->arena, path, 1, root, false, missing);
    if (!value && path->count == 2 && text_equal(root_name, "env"))
        return read_environment(expansion, path->segments[1].key, missing);
    return value;
}

static void report_undefined(Expansion *expansion, const char *name) {
    Suggestion suggestion = {.wanted = name};
    scope_visit(expansion->scope, consider_name, &suggestion);
    const char *hint = "";
    if (suggestion.best)
        hint = arena_format(expansion->arena, "; did you mean '%s'?", suggestion.best);
    else if (getenv(name))
        hint = arena_format(expansion->arena, "; did you mean 'env.%s'?", name);
    fault_set(expansion->fault, expansion->arena, expansion->at, UNDEFINED_VARIABLE "%s'%s", name,
              hint);
}

static const Value *expand_span(Expansion *expansion, const char *at, const char *end, int depth);

/* What a name, a path or a call gave. */
typedef struct Found {
    const Value *value;
    const char *name;    /* as written, of the variable that was sought last */
    const char *root;    /* its first key; NULL if it is no path */
    const char *missing; /* as from `follow` */
    bool has_failed;     /* the fault is set, and no default helps */
} Found;

static Found find_variable(const Expansion *expansion, const char *name) {
    Found found = {.value = scope_get(expansion->scope, name), .name = name, .root = name};
    Path path = {0};
    if (found.value) {
        uses_note_name(name);
        return found;
    }
    found.root = path_parse(expansion->arena, name, &path) ? path.segments[0].key : NULL;
    if (found.root)
        found.value = follow(expansion, &path, &found.missing);
    return found;
}

/* The term has passed function_find_misuse. Arguments count toward the size too. */
static Found evaluate(Expansion *expansion, const Term *term) {
    if (term->kind == TERM_LITERAL)
        return (Found){.value = term->literal};
    if (term->kind == TERM_VARIABLE)
        return find_variable(expansion, term->name);
    FunctionCall call = {.arena = expansion->arena, .chance = &expansion->chance};
    for (size_t i = 0; i < term->count; i++) {
        Found argument = evaluate(expansion, &term->arguments[i]);
        if (!argument.value)
            return argument;
        if (!admit(expansion, argument.value, 0))
            return (Found){.has_failed = true};
        call.arguments[i] = argument.value;
    }
    const Value *result = function_apply(function_find(term->name), &call);
    if (!result)
        fault_set(expansion->fault, expansion->arena, expansion->at, "%s() %s", term->name,
                  call.problem);
    return (Found){.value = result, .has_failed = !result};
}

static const char *explain_malformed_call(Arena *arena, const char *name) {
    if (!term_starts_call(name, name + strlen(name)))
        return NULL;
    return arena_format(arena,
                        "'${%s}' is not a well-formed call: its arguments must be variables, "
                        "numbers, quoted text or calls, at most %d deep",
                        name, TERM_MAX_DEPTH);
}

/* A variable wins over a call of the same spelling. Unless it names a function, such a spelling
 * may also be an undefined variable that has a default. */
static Found find(Expansion *expansion, const Reference *reference) {
    Found found = find_variable(expansion, reference->name);
    const Term *call = reference->call;
    bool takes_default = found.root && reference->fallback && !(call && function_find(call->name));
    if (found.value || found.missing || takes_default)
        return found;
    const char *misuse = call ? function_find_misuse(expansion->arena, call)
                              : explain_malformed_call(expansion->arena, reference->name);
    if (!misuse)
        return call ? evaluate(expansion, call) : found;
    fault_set(expansion->fault, expansion->arena, expansion->at, "%s", misuse);
    return (Found){.has_failed = true};
}

static const Value *resolve(Expansion *expansion, const Reference *reference, int depth) {
    Found found = find(expansion, reference);
    const Value *value = found.value;
    if (found.has_failed)
        return NULL;
    if (!value && !found.root) {
        fault_set(expansion->fault, expansion->arena, expansion->at,
                  "'${%s}' is not a variable or a path; write $${ for a literal ${", found.name);
        return NULL;
    }
    bool is_empty =
        !value || value->kind == VALUE_NULL || (value_is_scalar(value) && !value->length);
    if (is_empty && reference->fallback)
        return check_depth(expansion, depth)
                   ? expand_span(expansion, reference->fallback, reference->close, depth + 1)
                   : NULL;
    if (value)
        return admit(expansion, value, depth) ? value : NULL;
    if (found.missing)
        fault_set(expansion->fault, expansion->arena, expansion->at, "${%s} is undefined: %s",
                  found.name, found.missing);
    else
        report_undefined(expansion, found.root);
    return NULL;
}

static bool read_reference(Expansion *expansion, const char *open, const char *end,
                           Reference *reference) {
    return reference_parse(expansion->arena, open, end, reference) ||
           fault_set(expansion->fault, expansion->arena, expansion->at,
                     "'${' is not closed; write $${ for a literal ${");
}

static bool interpolate(Expansion *expansion, const char *at, const char *end, int depth,
                        Buffer *out) {
    bool is_escaped = false;
    for (const char *open; (open = reference_find(at, end, &is_escaped));) {
        buffer_add(out, at, (size_t)(open - at));
        if (is_escaped) {
            at = open + 1;
            continue;
        }
        Reference reference;
        if (!read_reference(expansion, open, end, &reference))
            return false;
        const Value *value = resolve(expansion, &reference, depth);
        if (!value)
            return false;
        value_write_text(out, value);
        at = reference.close + 1;
    }
    buffer_add(out, at, (size_t)(end - at));
    return check_size(expansion, out->length);
}

static const Value *expand_span(Expansion *expansion, const char *at, const char *end, int depth) {
    size_t length = (size_t)(end - at);
    if (!memmem(at, length, "${", 2)) { /* a default, typed as a plain scalar is */
        ValueKind kind = length ? value_kind_of_plain(at, length) : VALUE_TEXT;
        return value_scalar(expansion->arena, kind, at, length);
    }
    Reference reference;
    if (text_starts_with(at, "${") && reference_parse(expansion->arena, at, end, &reference) &&
        reference.close + 1 == end)
        return resolve(expansion, &reference, depth);
    Buffer text = {0};
    const Value *value = interpolate(expansion, at, end, depth, &text)
                             ? value_bytes(expansion->arena, text.data, text.length)
                             : NULL;
    buffer_free(&text);
    return value;
}

/* A copy with the place of `written`, so that later faults about it point into the file. */
static const Value *placed(Arena *arena, const Value *value, const Value *written) {
    Value *copy = arena_copy(arena, value, sizeof *value);
    copy->line = written->line;
    copy->column = written->column;
    return copy;
}

const Value *template_text_of(Arena *arena, const Value *value) {
    if (value->kind == VALUE_TEXT)
        return value;
    Buffer text = {0};
    value_write_text(&text, value);
    const Value *result = value_bytes(arena, text.data, text.length);
    buffer_free(&text);
    return placed(arena, result, value);
}

static const Value *as_text(Expansion *expansion, const Value *value) {
    const Value *text = value ? template_text_of(expansion->arena, value) : NULL;
    return text && (text == value || check_size(expansion, text->length)) ? text : NULL;
}

static const Value *expand(Expansion *expansion, const Value *value, int depth);

static const Value *expand_collection(Expansion *expansion, const Value *value, int depth) {
    const Value **items = NULL;
    for (size_t i = 0; i < value_slot_count(value); i++) {
        const Value *item = expand(expansion, value->items[i], depth + 1);
        if (item == value->items[i])
            continue;
        if (value->kind == VALUE_MAP && i % 2 == 0)
            item = as_text(expansion, item);
        if (!item)
            return NULL;
        if (!items)
            items = arena_copy(expansion->arena, value->items,
                               value_slot_count(value) * sizeof(const Value *));
        items[i] = item;
    }
    if (!items)
        return value;
    Value *copy = arena_copy(expansion->arena, value, sizeof *value);
    copy->items = items;
    return copy;
}

static const Value *expand(Expansion *expansion, const Value *value, int depth) {
    if (!value_is_scalar(value))
        return expand_collection(expansion, value, depth);
    if (!memmem(value->text, value->length, "${", 2))
        return value;
    expansion->at = value;
    const Value *result = expand_span(expansion, value->text, value->text + value->length, depth);
    return result ? placed(expansion->arena, result, value) : NULL;
}

const Value *template_expand(Arena *arena, const Value *value, const Scope *scope, Fault *fault) {
    Expansion expansion = {arena, scope, fault, value, 0, {0}};
    return expand(&expansion, value, 0);
}

const Value *template_expand_fixed(Arena *arena, const Value *value, const Scope *scope,
                                   const char *key, Fault *fault) {
    Expansion expansion = {arena, scope, fault, value, 0, {.key = key}};
    return expand(&expansion, value, 0);
}

const Value *template_expand_text(Arena *arena, const Value *value, const Scope *scope,
                                  Fault *fault) {
    Expansion expansion = {arena, scope, fault, value, 0, {0}};
    return as_text(&expansion, expand(&expansion, value, 0));
}

const Value *template_look_up(Arena *arena, const char *path, const Scope *scope, Fault *fault) {
    Expansion expansion = {arena, scope, fault, NULL, 0, {0}};
    return resolve(&expansion, &(Reference){.name = path}, 0);
}

const Value *template_escape(Arena *arena, const Value *value) {
    if (value_is_scalar(value)) {
        Buffer text = {0};
        for (size_t i = 0; i < value->length; i++) {
            if (value->text[i] == '$' && value->text[i + 1] == '{')
                buffer_add_char(&text, '$');
            buffer_add_char(&text, value->text[i]);
        }
        const Value *escaped = value_scalar(arena, value->kind, buffer_text(&text), text.length);
        buffer_free(&text);
        return escaped;
    }
    ValueVec items = {0};
    for (size_t i = 0; i < value_slot_count(value); i++)
        VEC_PUSH(items, template_escape(arena, value->items[i]));
    return value_finish(arena, value->kind, &items);
}
