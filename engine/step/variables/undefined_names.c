#include "step/variables/undefined_names.h"

#include "base/map.h"
#include "base/regex.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

typedef struct Checker {
    void (*check_name)(struct Checker *checker, const Value *at, const char *name);
    const Library *library; /* whose defaults are checked, if no scene is */
    const Suite *suite;
    const Scope *overrides;
    Diagnostics *diagnostics;
    const Scene *scene;
    Arena arena;
} Checker;

static bool is_among_keys(const char *key, const char *const *keys) {
    while (*keys && !text_same_key(*keys, key))
        keys++;
    return *keys != NULL;
}

static bool script_may_set(Arena *arena, const Value *script, const char *name) {
    if (!strstr(script->text, name))
        return false;
    const char *pattern = arena_format(
        arena,
        "(?<![\\w$?&/-])%s=|\\b(for|read|getopts|mapfile|printf -v) ([^;|$\\n]* )?%s\\b|"
        "(^|[\\n;&])\\s*(\\.|source|eval) ",
        name, name);
    Buffer error = {0};
    Regex *regex = regex_compile(pattern, false, &error);
    bool sets = regex_find(regex, script->text, script->length, NULL) != REGEX_NO_MATCH;
    regex_free(regex);
    return sets;
}

/* `value` is any part of a scene as written, and stands under `key`. */
static bool may_set(Arena *arena, const char *key, const Value *value, const char *name) {
    static const char *const naming[] = {"let",      "capture",   "env",    "with",
                                         "params",   "as",        "export", "for_each",
                                         "temp_dir", "free_port", NULL};
    if (is_among_keys(key, naming) &&
        (value_is_scalar(value) ? text_lists_word(value->text, name) : !!value_get(value, name)))
        return true;
    if (value_is_scalar(value))
        return script_may_set(arena, value, name);
    for (size_t i = 0; i < value->length; i++)
        if (value->kind == VALUE_MAP
                ? may_set(arena, value_key_at(value, i)->text, value_at(value, i), name)
                : may_set(arena, key, value->items[i], name))
            return true;
    return false;
}

static bool scenario_may_set(Arena *arena, const Scenario *scenario, const char *name) {
    for (size_t i = 0; i < scenario->library->layer_count; i++) {
        const Library *layer = scenario->library->layers[i];
        if (value_get(layer->vars, name) || value_get(layer->env, name))
            return true;
    }
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (!scene_repeats_previous(scenario, i) &&
            may_set(arena, "", scenario->scenes[i].definition, name))
            return true;
    return false;
}

static bool may_be_defined(Checker *checker, const char *name) {
    static const char set_by_shells[] =
        "PWD OLDPWD PPID IFS LINENO RANDOM SECONDS UID EUID GROUPS HOSTNAME REPLY OPTARG OPTIND";
    bool is_found =
        scope_get(checker->overrides, name) || getenv(name) || text_lists_word(set_by_shells, name);
    for (size_t i = 0; !is_found && i < checker->suite->count; i++)
        is_found = scenario_may_set(&checker->arena, &checker->suite->scenarios[i], name);
    return is_found;
}

static void check_column(Checker *checker, const Value *at, const char *name) {
    const Value *row = checker->scene->extras->row;
    for (size_t i = 0; *name && !value_get(row, name) && i < row->length; i++) {
        const char *column = value_key_at(row, i)->text;
        if (strcasecmp(column, name) == 0 && !may_be_defined(checker, name))
            diagnose(
                checker->diagnostics, SEVERITY_ERROR, place_of(checker->scene->place.source, at),
                "'%s' is undefined, but the matrix has '%s'; letter case counts", name, column);
    }
}

/* A script's single quotes may hold another language, whose `$name` is its own. */
static void check_text(Checker *checker, const Value *text, bool is_script) {
    char quote = '\0';
    for (const char *at = text->text; *at; at++) {
        if (at[1] && (*at == '$' ? at[1] == '$' : is_script && *at == '\\' && quote != '\'')) {
            at++;
        } else if (is_script && (quote ? *at == quote : *at == '\'' || *at == '"')) {
            quote = (char)(quote ? '\0' : *at);
        } else if (*at == '$' && quote != '\'' && (is_script || at[1] == '{')) {
            const char *name = at + 1 + (at[1] == '{');
            size_t length = strspn(name, NAME_CHARACTERS);
            bool has_default_or_is_call = at[1] == '{' && strchr(":-=+(", name[length]);
            if (!has_default_or_is_call)
                checker->check_name(checker, text, arena_text(&checker->arena, name, length));
        }
    }
}

static void check_value(Checker *checker, const Value *value, bool is_script) {
    static const char *const scripts[] = {"run", "start", NULL};
    static const char *const unexpanded[] = {"description", "matrix", NULL};
    if (value_is_scalar(value))
        check_text(checker, value, is_script);
    for (size_t i = 0; value->kind == VALUE_LIST && i < value->length; i++)
        check_value(checker, value->items[i], false);
    for (size_t i = 0; value->kind == VALUE_MAP && i < value->length; i++) {
        const char *key = value_key_at(value, i)->text;
        if (!checker->scene || value != checker->scene->definition ||
            !is_among_keys(key, unexpanded))
            check_value(checker, value_at(value, i), is_among_keys(key, scripts));
    }
}

bool undefined_names_check_columns(const Suite *suite, const Scope *overrides,
                                   Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Checker checker = {.check_name = check_column,
                       .suite = suite,
                       .overrides = overrides,
                       .diagnostics = diagnostics};
    for (size_t i = 0; i < suite->count; i++) {
        const Scenario *scenario = &suite->scenarios[i];
        for (size_t j = 0; j < scenario->scene_count && !scenario->disabled; j++) {
            checker.scene = &scenario->scenes[j];
            const SceneExtras *extras = checker.scene->extras;
            if (extras->row && !extras->disabled && !scene_repeats_previous(scenario, j))
                check_value(&checker, checker.scene->definition, false);
        }
    }
    arena_free(&checker.arena);
    return diagnostics->error_count == errors_before;
}

static bool is_known_to_scenario(const Scenario *scenario, const char *name) {
    bool is_known = false;
    for (size_t i = 0; !is_known && i < scenario->secrets.count; i++)
        is_known = text_equal(scenario->secrets.items[i]->text, name);
    for (size_t i = 0; !is_known && i < scenario->scene_count; i++)
        is_known = value_get(scenario->scenes[i].extras->row, name) != NULL;
    return is_known;
}

static void check_default(Checker *checker, const Value *at, const char *name) {
    bool is_known = !*name || text_lists_word("env browser", name) || may_be_defined(checker, name);
    for (size_t i = 0; !is_known && i < checker->suite->count; i++)
        is_known = is_known_to_scenario(&checker->suite->scenarios[i], name);
    if (!is_known)
        diagnose(
            checker->diagnostics, SEVERITY_WARNING, place_of(checker->library->source, at),
            "undefined variable '%s' in a default, unless a program exports it or --var gives it",
            name);
}

void undefined_names_check_defaults(const Suite *suite, const Scope *overrides,
                                    Diagnostics *diagnostics) {
    Checker checker = {.check_name = check_default,
                       .suite = suite,
                       .overrides = overrides,
                       .diagnostics = diagnostics};
    Map seen = {0};
    for (size_t i = 0; i < suite->count; i++) {
        const Library *own = suite->scenarios[i].library;
        for (size_t j = 0; j < own->layer_count; j++) {
            checker.library = own->layers[j];
            if (!checker.library->defaults || map_get(&seen, checker.library->key))
                continue;
            *map_slot(&seen, checker.library->key) = &checker;
            check_value(&checker, checker.library->defaults, false);
        }
    }
    map_free(&seen);
    arena_free(&checker.arena);
}
