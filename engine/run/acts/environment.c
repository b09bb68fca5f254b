#include "run/acts/environment.h"

#include "run/core/masking.h"
#include "scenario/keys/env_edits.h"
#include "scenario/text/mentions.h"
#include "step/variables/variables.h"

#include <string.h>
#include <unistd.h>

/* Linux takes no single entry over 32 pages. Of the whole, some is left for the arguments. */
enum { LONGEST_ENTRY = 128 * 1024 - 1, ROOM_FOR_ARGUMENTS = 256 * 1024 };

/* Set for each command, or not at all: never inherited from an insdog that runs this one. */
static const char *const own_names[] = {
    "PWD",         "INSDOG_SCENE",       "INSDOG_STAGE",     "INSDOG_EXPORT", "INSDOG_ARTIFACTS",
    "INSDOG_TEST", "INSDOG_TEST_STATUS", GROUP_MARK_VARIABLE};

/* Most commands in a row see the same variables, so the last environment is kept. */
struct EnvironmentCache {
    Secrets *secrets;
    bool is_valid;
    const ScenarioRun *scenario_run;
    const Scope *scope;
    const Value *step_env;
    const Usage *usage; /* that has heard what `step_env` looks up */
    VEC(const char *) entries;
    size_t shared_count; /* the entries that are not a single command's own */
    Map left_out;
    Arena arena;
};

EnvironmentCache *environment_cache_new(Secrets *secrets) {
    EnvironmentCache *cache = xcalloc(1, sizeof *cache);
    cache->secrets = secrets;
    return cache;
}

static void clear(EnvironmentCache *cache) {
    cache->is_valid = false;
    cache->entries.count = 0;
    map_free(&cache->left_out);
    arena_free(&cache->arena);
}

void environment_cache_free(EnvironmentCache *cache) {
    clear(cache);
    VEC_FREE(cache->entries);
    free(cache);
}

static bool is_own_name(const char *name) {
    for (size_t i = 0; i < COUNT_OF(own_names); i++)
        if (strcmp(own_names[i], name) == 0)
            return true;
    return false;
}

static void leave_out(EnvironmentCache *cache, const char *name, size_t length) {
    char *kept = arena_text(&cache->arena, name, length);
    *map_slot(&cache->left_out, kept) = kept;
}

static void add_variable(void *context, const char *name, const Value *value) {
    EnvironmentCache *cache = context;
    if (is_own_name(name) || scope_name_is_internal(name))
        return;
    Buffer entry = {0};
    buffer_format(&entry, "%s=", name);
    bool fits = !value_is_scalar(value) || value->length <= LONGEST_ENTRY;
    if (fits)
        value_write_text(&entry, value);
    if (fits && entry.length <= LONGEST_ENTRY && strlen(entry.data) == entry.length)
        VEC_PUSH(cache->entries, buffer_finish(&entry, &cache->arena));
    else
        leave_out(cache, name, strlen(name));
    buffer_free(&entry);
}

static int shorter_first(const void *left, const void *right) {
    size_t left_length = strlen(*(const char *const *)left);
    size_t right_length = strlen(*(const char *const *)right);
    return (left_length > right_length) - (left_length < right_length);
}

static size_t cost_of(const char *entry) {
    return strlen(entry) + 1 + sizeof entry;
}

/* Leaves the largest variables out until the rest fits. They are the entries from `first`. */
static void fit_into_limit(EnvironmentCache *cache, size_t first) {
    size_t total = 0;
    for (size_t i = 0; i < cache->entries.count; i++)
        total += cost_of(cache->entries.items[i]);
    size_t limit = total > LONGEST_ENTRY ? (size_t)sysconf(_SC_ARG_MAX) : SIZE_MAX;
    limit -= limit > 2 * (size_t)ROOM_FOR_ARGUMENTS ? ROOM_FOR_ARGUMENTS : limit / 4;
    if (total > limit)
        qsort(cache->entries.items + first, cache->entries.count - first, sizeof(const char *),
              shorter_first);
    while (total > limit && cache->entries.count > first) {
        const char *entry = VEC_POP(cache->entries);
        total -= cost_of(entry);
        leave_out(cache, entry, strcspn(entry, "="));
    }
}

/* Each `env` is expanded with the step's variables alone. */
static bool add_env_entries(EnvironmentCache *cache, StepAttempt *attempt, const Scope **scope) {
    EnvEntries entries =
        env_entries_expand(&cache->arena, cache->scenario_run->scenario->library, attempt->scope);
    for (const EnvEntry *entry = entries.items; entry < entries.items + entries.count; entry++) {
        if (!entry->value)
            return fault_set(&attempt->fault, &attempt->arena, entry->fault.at, "%s",
                             entry->fault.message);
        *scope = scope_set(&cache->arena, *scope, entry->name, entry->value);
    }
    *scope = scope_set_all(&cache->arena, *scope, scope_get(attempt->scope, STORED_ENV_ENTRIES));
    if (!cache->step_env || cache->step_env->kind != VALUE_MAP)
        return true;
    const Value *own =
        template_expand(&attempt->arena, cache->step_env, attempt->scope, &attempt->fault);
    *scope = scope_set_all(&cache->arena, *scope, own);
    return own != NULL;
}

static bool rebuild(EnvironmentCache *cache, StepAttempt *attempt) {
    const Scope *scope = attempt->scope;
    clear(cache);
    if (!add_env_entries(cache, attempt, &scope))
        return false;
    masking_learn_secrets(cache->secrets, cache->scenario_run->scenario, scope);
    const Value *stored = scope_get(scope, STORED_ENVIRONMENT);
    for (size_t i = 0; stored && i < stored->length; i++) {
        const char *name = value_key_at(stored, i)->text;
        if (!scope_get(scope, name) && value_at(stored, i)->kind == VALUE_TEXT)
            add_variable(cache, name, value_at(stored, i));
    }
    for (char *const *entry = environ; *entry; entry++) {
        const char *name = arena_text(&cache->arena, *entry, strcspn(*entry, "="));
        if (!scope_get(scope, name) && !is_own_name(name) && !value_get(stored, name))
            VEC_PUSH(cache->entries, *entry);
    }
    size_t inherited = cache->entries.count;
    scope_visit(scope, add_variable, cache);
    fit_into_limit(cache, inherited);
    cache->shared_count = cache->entries.count;
    cache->is_valid = true;
    return true;
}

static bool names_only_what_fits(const EnvironmentCache *cache, StepAttempt *attempt,
                                 const char *script) {
    Buffer name = {0};
    const char *missing = NULL;
    while (script && cache->left_out.count && !missing && text_next_variable(&script, &name))
        missing = map_get(&cache->left_out, name.data);
    buffer_free(&name);
    return !missing ||
           fault_set(&attempt->fault, &attempt->arena, attempt->step->argument,
                     "the variable '%s' is too large for the environment (the limit is 128 KiB) "
                     "or holds a NUL byte; pass it with `stdin: ${%s}`",
                     missing, missing);
}

typedef struct Editor {
    StepAttempt *attempt;
    const char *const *entries;
    size_t count;
    const Scope *edited;
} Editor;

static const Value *unedited(const Editor *editor, const Value *name) {
    for (size_t i = 0; i < editor->count; i++) {
        const char *entry = editor->entries[i];
        if (text_starts_with(entry, name->text) && entry[name->length] == '=')
            return value_text(&editor->attempt->arena, entry + name->length + 1);
    }
    return value_null();
}

static const Value *result_of(const Editor *editor, const EnvOperation *operation,
                              const Value *name, const Value *text) {
    if (!text)
        return operation->kind == EDIT_RESET ? unedited(editor, name) : value_null();
    const Value *old = scope_get(editor->edited, name->text);
    old = old ? old : unedited(editor, name);
    if (operation->kind == EDIT_SET || old->kind == VALUE_NULL || !old->length)
        return text;
    Arena *arena = &editor->attempt->arena;
    bool appends = operation->kind == EDIT_APPEND;
    return value_text(arena, arena_format(arena, "%s%s%s", (appends ? old : text)->text,
                                          operation->separator, (appends ? text : old)->text));
}

/* `written` is NULL for an operation that takes no value. */
static bool edit_variable(Editor *editor, const EnvOperation *operation, const Value *key,
                          const Value *written) {
    StepAttempt *attempt = editor->attempt;
    const Value *name = template_expand_text(&attempt->arena, key, attempt->scope, &attempt->fault);
    const Value *text = NULL;
    if (!name || (written && !(text = template_expand_text(&attempt->arena, written, attempt->scope,
                                                           &attempt->fault))))
        return false;
    if (!name->length || strcspn(name->text, "=") != name->length)
        return fault_set(&attempt->fault, &attempt->arena, key, "'%s' cannot name a variable",
                         name->text);
    if (text && strlen(text->text) != text->length)
        return fault_set(&attempt->fault, &attempt->arena, written,
                         "the environment cannot hold a NUL byte");
    editor->edited = scope_set(&attempt->arena, editor->edited, name->text,
                               result_of(editor, operation, name, text));
    return true;
}

static bool apply(Editor *editor, const EnvOperation *operation, const Value *operand) {
    if (!env_operation_takes_values(operation))
        return edit_variable(editor, operation, operand, NULL);
    for (size_t i = 0; operand->kind == VALUE_MAP && i < operand->length; i++)
        if (!edit_variable(editor, operation, value_key_at(operand, i), value_at(operand, i)))
            return false;
    return true;
}

/* Sets `*edited` to the variables that the step edits, with their final text, or null if they end
 * up unset. `entries` are the `count` NAME=VALUE texts before any edit. False, with the attempt's
 * fault, on failure. */
static bool environment_edit(StepAttempt *attempt, const char *const *entries, size_t count,
                             const Scope **edited) {
    Editor editor = {attempt, entries, count, NULL};
    const Value *edits = value_get_option(attempt->step->definition, "env_edits");
    for (size_t i = 0; edits && edits->kind == VALUE_LIST && i < edits->length; i++) {
        const Value *edit = edits->items[i];
        for (size_t j = 0; edit->kind == VALUE_MAP && j < edit->length; j++) {
            const EnvOperation *operation = env_operation_find(value_key_at(edit, j)->text);
            if (operation && !apply(&editor, operation, value_at(edit, j)))
                return false;
        }
    }
    *edited = editor.edited;
    return true;
}

/* A copy of the cached entries, with the edited variables in place of their old values. */
static const char *const *with_edits(EnvironmentCache *cache, StepAttempt *attempt,
                                     const Scope *edited) {
    Arena *arena = &attempt->arena;
    const Value *edits = scope_to_map(arena, edited);
    const char **entries = ARENA_ARRAY(arena, const char *, edits->length + cache->entries.count);
    const Scope *set = NULL;
    size_t count = 0;
    for (size_t i = 0; i < edits->length; i++) {
        const char *name = value_key_at(edits, i)->text;
        if (value_at(edits, i)->kind == VALUE_NULL || is_own_name(name))
            continue;
        entries[count++] = arena_format(arena, "%s=%s", name, value_at(edits, i)->text);
        set = scope_set(arena, set, name, value_at(edits, i));
    }
    masking_learn_secrets(cache->secrets, cache->scenario_run->scenario, set);
    for (size_t i = 0; i < cache->entries.count; i++) {
        const char *entry = cache->entries.items[i];
        if (i >= cache->shared_count ||
            !scope_get(edited, arena_text(arena, entry, strcspn(entry, "="))))
            entries[count++] = entry;
    }
    return entries;
}

const char *const *environment_build(EnvironmentCache *cache, StepAttempt *attempt,
                                     const char *script, const char *const *own) {
    const Value *step_env = value_get_option(attempt->step->definition, "env");
    if (!cache->is_valid || cache->scenario_run != attempt->scene_run->scenario_run ||
        cache->scope != attempt->scope || cache->step_env != step_env ||
        (step_env && cache->usage != attempt->scene_run->usage)) {
        cache->usage = attempt->scene_run->usage;
        cache->scenario_run = attempt->scene_run->scenario_run;
        cache->scope = attempt->scope;
        cache->step_env = step_env;
        if (!rebuild(cache, attempt))
            return NULL;
    }
    if (!names_only_what_fits(cache, attempt, script))
        return NULL;
    cache->entries.count = cache->shared_count;
    do
        VEC_PUSH(cache->entries, *own);
    while (*own++);
    const Scope *edited = NULL;
    if (!environment_edit(attempt, cache->entries.items, cache->shared_count, &edited))
        return NULL;
    return edited ? with_edits(cache, attempt, edited) : cache->entries.items;
}
