#include "step/variables/function_uses.h"

#include "scenario/text/reference.h"
#include "step/variables/functions.h"

#include <string.h>

typedef struct Checker {
    const Suite *suite;
    const Scope *overrides;
    Diagnostics *diagnostics;
    const Source *source;
    Arena arena;
} Checker;

/* Whether the file has the name other than in `${...}`, as it has if it sets such a variable. */
static bool may_define(const Source *source, const char *name) {
    for (const char *at = source->text; at && (at = strstr(at, name)); at++) {
        const char *before = at;
        while (before > source->text && before[-1] == ' ')
            before--;
        if (before - source->text < 2 || memcmp(before - 2, "${", 2) != 0)
            return true;
    }
    return false;
}

static bool may_be_variable(const Checker *checker, const char *name) {
    for (size_t i = 0; i < checker->suite->count; i++) {
        const Library *library = checker->suite->scenarios[i].library;
        for (size_t layer = 0; layer < library->layer_count; layer++)
            if (may_define(library->layers[layer]->source, name))
                return true;
    }
    return scope_get(checker->overrides, name) != NULL;
}

static void check_value(Checker *checker, const Value *value) {
    if (!value || diagnostics_are_full(checker->diagnostics))
        return;
    if (!value_is_scalar(value)) {
        for (size_t i = 0; i < value_slot_count(value); i++)
            check_value(checker, value->items[i]);
        return;
    }
    const char *end = value->text + value->length;
    bool is_escaped = false;
    for (const char *at = value->text; (at = reference_find(at, end, &is_escaped)); at++) {
        Reference reference;
        if (is_escaped)
            continue;
        if (!reference_parse(&checker->arena, at, end, &reference))
            return;
        at = reference.close;
        const char *misuse = reference.call && !reference.fallback
                                 ? function_find_misuse(&checker->arena, reference.call)
                                 : NULL;
        if (misuse && !may_be_variable(checker, reference.name))
            diagnose(checker->diagnostics, SEVERITY_ERROR, place_of(checker->source, value), "%s",
                     misuse);
    }
}

static void check_step(Checker *checker, const Step *step) {
    static const char *const options[] = {"env", "cwd", "stdin", "ready", "skip_if"};
    static const char *const run_options[] = {"required_files", "program_fallbacks", "attach",
                                              "attach_on_failure", "timeout_after_match"};
    bool is_command = step->kind == ACT_RUN || step->kind == ACT_START;
    /* A plugin may take its options as written; the built-in acts expand theirs themselves. */
    if (is_command ? step->argument->kind == VALUE_LIST
                   : step->declared && (!(step->declared->flags & INSDOG_VERBATIM) ||
                                        !step->declared->plugin->path))
        check_value(checker, step->argument);
    check_value(checker, step->expect);
    check_value(checker, step->capture);
    check_value(checker, step->arguments);
    check_value(checker, step->condition);
    check_value(checker, step->for_each);
    if (step->definition->length < 2 || !holds_template(step->definition))
        return;
    for (size_t i = 0; i < COUNT_OF(options); i++)
        check_value(checker, value_get_option(step->definition, options[i]));
    for (size_t i = 0; is_command && i < COUNT_OF(run_options); i++)
        check_value(checker, value_get_option(step->definition, run_options[i]));
}

bool function_uses_check(const Suite *suite, const Scope *overrides, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Checker checker = {.suite = suite, .overrides = overrides, .diagnostics = diagnostics};
    for (size_t i = 0; i < suite->count; i++) {
        const Scenario *scenario = &suite->scenarios[i];
        for (size_t j = 0; j < scenario->scene_count && !scenario->disabled; j++) {
            const Scene *scene = &scenario->scenes[j];
            if (scene->extras->disabled)
                continue;
            checker.source = scene->place.source;
            check_value(&checker, scene->extras->row);
            check_value(&checker, scene->extras->condition);
            check_value(&checker, scene->extras->param_defaults);
            for (size_t k = 0; k < scene->step_count; k++)
                check_step(&checker, &scene->steps[k]);
        }
    }
    arena_free(&checker.arena);
    return diagnostics->error_count == errors_before;
}
