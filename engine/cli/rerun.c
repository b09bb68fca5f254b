#include "cli/rerun.h"

#include "base/text.h"
#include "step/output/secrets.h"

#include <ctype.h>

/* The secrets' names, and the values that they have before anything runs. */
typedef struct Hidden {
    Map names;
    Secrets *values;
} Hidden;

static void gather_secrets(Hidden *hidden, Arena *arena, const Scenario *scenario,
                           const Scope *overrides) {
    const Scope *variables = workload_variables(arena, scenario->library, overrides);
    for (size_t i = 0; i < scenario->secrets.count; i++) {
        const char *name = scenario->secrets.items[i]->text;
        const Value *value = scope_get(variables, name);
        *map_slot(&hidden->names, name) = hidden;
        if (value)
            secrets_add(hidden->values, value);
    }
}

static void write_placeholder(Buffer *out, const char *name) {
    text_write_shell_word(out, name);
    buffer_add_text(out, isdigit((unsigned char)*name) ? "=\"${_" : "=\"${");
    for (; *name; name++)
        buffer_add(out, isalnum((unsigned char)*name) ? name : "_", 1);
    buffer_add_text(out, ":?}\"");
}

static void write_option(Buffer *out, Arena *arena, const Given *given, const Hidden *hidden) {
    buffer_format(out, " %s", given->option->name);
    if (!given->value)
        return;
    buffer_add_char(out, given->option->implied ? '=' : ' ');
    const char *masked = secrets_mask(hidden->values, arena, given->value);
    const char *name = assignment_name(arena, given->value);
    if (text_equal(given->option->name, "--var") &&
        (map_get(&hidden->names, name) || !text_equal(masked, given->value)))
        write_placeholder(out, name);
    else
        text_write_shell_word(out, masked);
}

static bool shapes_rerun(const Option *option) {
    return option->shapes_rerun;
}

static bool shapes_rerun_but_not_order(const Option *option) {
    return option->shapes_rerun && !text_equal(option->name, "--reverse");
}

static bool shapes_bisect(const Option *option) {
    for (const Option *filter = filter_options.options; filter->name; filter++)
        if (filter == option)
            return true;
    return option->shapes_rerun;
}

static const char *repeat_options(Invocation *invocation, const Workload *workload,
                                  bool (*repeats)(const Option *option), const char *seed) {
    Hidden hidden = {.values = secrets_new()};
    for (size_t i = 0; i < workload->suite.count; i++)
        if (workload->suite.scenarios[i].secrets.count)
            gather_secrets(&hidden, &invocation->arena, &workload->suite.scenarios[i],
                           workload->overrides);
    Buffer words = {0};
    for (size_t i = 0; i < invocation->arguments.options.count; i++)
        if (repeats(invocation->arguments.options.items[i].option))
            write_option(&words, &invocation->arena, &invocation->arguments.options.items[i],
                         &hidden);
    if (seed)
        buffer_format(&words, " --random=%s", seed);
    map_free(&hidden.names);
    secrets_free(hidden.values);
    return buffer_finish(&words, &invocation->arena);
}

const char *rerun_options(Invocation *invocation, const Workload *workload) {
    return repeat_options(invocation, workload, shapes_rerun, workload->seed);
}

const char *rerun_options_without_order(Invocation *invocation, const Workload *workload) {
    return repeat_options(invocation, workload, shapes_rerun_but_not_order, NULL);
}

const char *rerun_bisect_words(Invocation *invocation, const Workload *workload) {
    if (!workload->selection.shuffles && !workload->selection.reverses)
        return NULL;
    Buffer words = {0};
    for (size_t i = 0; i < invocation->arguments.paths.count; i++) {
        const char *path = invocation->arguments.paths.items[i];
        buffer_add_text(&words, path[0] == '-' ? " ./" : " ");
        text_write_shell_word(&words, path);
    }
    buffer_add_text(&words, repeat_options(invocation, workload, shapes_bisect, workload->seed));
    return buffer_finish(&words, &invocation->arena);
}

bool rerun_needs_scenario(const Suite *suite) {
    for (size_t i = 0; i < suite->count; i++)
        if (suite->scenarios[i].library->document > 0)
            return true;
    return false;
}
