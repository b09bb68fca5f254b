#include "scenario/load/step.h"

#include "base/regex.h"
#include "base/text.h"
#include "scenario/keys/env_edits.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/script.h"
#include "scenario/keys/shapes.h"
#include "scenario/load/composition.h"
#include "scenario/load/defaults.h"

#include <string.h>

#define AFTER_MATCH_KEYS(KEY)                                                                      \
    KEY(AFTER_MATCH_PATTERN, "matches", "text", "A pattern for the whole lines written so far")    \
    KEY(AFTER_MATCH_TIMEOUT, "timeout", "{'allOf': [@duration], 'exclusiveMinimum': 0}",           \
        "The time that the command has from then on")
enum { AFTER_MATCH_KEYS(KEY_AS_INDEX) AFTER_MATCH_KEY_COUNT };
const KeyTable timeout_after_match_keys = KEY_TABLE("'timeout_after_match'", AFTER_MATCH_KEYS);

static void check_timeout_after_match(const Reader *reader, Entry entry) {
    Entry entries[AFTER_MATCH_KEY_COUNT];
    if (!entry.key || !keys_match(reader, &timeout_after_match_keys, entry.value, entries))
        return;
    const Value *pattern = entries[AFTER_MATCH_PATTERN].value;
    if (!pattern || !entries[AFTER_MATCH_TIMEOUT].key) {
        READER_ERROR(reader, entry.key, "'%s' needs 'matches' and 'timeout'", entry.key->text);
        return;
    }
    read_time_limit(reader, entries[AFTER_MATCH_TIMEOUT]);
    if (!read_text(reader, entries[AFTER_MATCH_PATTERN]) || is_template(pattern))
        return;
    Buffer error = {0};
    Regex *regex = regex_compile(pattern->text, false, &error);
    if (regex)
        regex_free(regex);
    else
        READER_ERROR(reader, pattern, "%s", buffer_text(&error));
    buffer_free(&error);
}

/* `entries` are those of a step's keys. */
static void run_options_check(const Reader *reader, const Entry *entries, ActKind kind) {
    static const int keys[] = {STEP_REQUIRED_FILES, STEP_PROGRAM_FALLBACKS, STEP_ATTACH,
                               STEP_ATTACH_ON_FAILURE, STEP_TIMEOUT_AFTER_MATCH};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        Entry entry = entries[keys[i]];
        if (entry.key && kind != ACT_RUN)
            READER_ERROR(reader, entry.key, "'%s' is an option of 'run', not of 'start'",
                         entry.key->text);
        else if (entry.key && keys[i] == STEP_PROGRAM_FALLBACKS &&
                 entries[STEP_RUN].value->kind != VALUE_LIST)
            READER_ERROR(reader, entry.key, "'%s' needs 'run' as a list", entry.key->text);
        else if (keys[i] == STEP_TIMEOUT_AFTER_MATCH)
            check_timeout_after_match(reader, entry);
        else
            read_names(reader, entry, "");
    }
}

const KeyTable step_keys = KEY_TABLE("a step", STEP_KEYS);

static const char colon_advice[] =
    "; an unquoted ': ' or '{' starts one, so put the text in quotes";

void command_check(const Reader *reader, Entry entry) {
    const Value *command = entry.value;
    if (!command)
        return;
    if (command->kind == VALUE_MAP && command->length > 0) {
        READER_ERROR(reader, command, "'%s' must be text or a list, not a mapping%s",
                     entry.key->text, colon_advice);
        return;
    }
    if (command->length == 0 || value_is_blank(command)) {
        report_wrong_type(reader, entry, "text or a list of a program and its arguments");
        return;
    }
    for (size_t i = 0; command->kind == VALUE_LIST && i < command->length; i++)
        if (!value_is_scalar(command->items[i]))
            READER_ERROR(reader, command->items[i], "an item of '%s' must be text, not %s%s",
                         entry.key->text, value_describe(command->items[i]),
                         command->items[i]->kind == VALUE_MAP ? colon_advice : "");
    const Value *program = command->kind == VALUE_LIST ? command->items[0] : NULL;
    if (program && value_is_scalar(program) && program->text[0] == '-')
        READER_WARNING(
            reader, command,
            "[ ] is read as a list of a program and its arguments; put a shell test in quotes");
}

static void check_port(const Reader *reader, Entry entry) {
    int64_t port = 0;
    if (entry.value && !is_template(entry.value) &&
        !(value_to_integer(entry.value, &port) && port >= 1 && port <= UINT16_MAX))
        report_wrong_type(reader, entry, "a number from 1 to 65535");
}

#define READY_KEYS(KEY)                                                                            \
    KEY(READY_OUTPUT, "output", "text", "A pattern that the service's output must match")          \
    KEY(READY_PORT, "port", "port", "A TCP port that must accept connections")
enum { READY_KEYS(KEY_AS_INDEX) READY_KEY_COUNT };
const KeyTable ready_keys = KEY_TABLE("'ready'", READY_KEYS);

static void check_ready(const Reader *reader, Entry entry, ActKind kind) {
    if (!entry.value)
        return;
    if (kind != ACT_START) {
        READER_ERROR(reader, entry.key, "'ready' is an option of 'start', not of 'run'");
        return;
    }
    Entry entries[READY_KEY_COUNT];
    if (keys_match(reader, &ready_keys, entry.value, entries) && !entries[READY_OUTPUT].key &&
        !entries[READY_PORT].key)
        READER_ERROR(reader, entry.key, "'ready' needs 'output' or 'port'");
    regex_check(reader, entries[READY_OUTPUT]);
    check_port(reader, entries[READY_PORT]);
}

static void check_on_exit(const Reader *reader, Entry entry, ActKind kind) {
    if (!entry.value)
        return;
    const char *word = value_is_scalar(entry.value) ? entry.value->text : "";
    if (kind != ACT_START)
        READER_ERROR(reader, entry.key, "'%s' is an option of 'start', not of 'run'",
                     entry.key->text);
    else if (!text_equal(word, "fail") && !text_equal(word, "warn") && !text_equal(word, "ignore"))
        report_wrong_type(reader, entry, "fail, warn or ignore");
}

#define EVENTUALLY_KEYS(KEY)                                                                       \
    KEY(EVENTUALLY_WITHIN, "within", "duration", "How long to keep trying")                        \
    KEY(EVENTUALLY_INTERVAL, "interval", "duration", "The pause between attempts; default: 100ms")
enum { EVENTUALLY_KEYS(KEY_AS_INDEX) EVENTUALLY_KEY_COUNT };
const KeyTable eventually_keys = KEY_TABLE("'eventually'", EVENTUALLY_KEYS);
#define DEFAULT_INTERVAL (100 * MILLISECOND)

static Eventually read_eventually(const Reader *reader, Entry entry) {
    if (!entry.value)
        return (Eventually){0};
    if (entry.value->kind != VALUE_MAP)
        return (Eventually){read_time_limit(reader, entry), DEFAULT_INTERVAL};
    Entry entries[EVENTUALLY_KEY_COUNT];
    if (keys_match(reader, &eventually_keys, entry.value, entries) &&
        !entries[EVENTUALLY_WITHIN].key)
        READER_ERROR(reader, entry.value, "'eventually' needs 'within'");
    Micros within = read_time_limit(reader, entries[EVENTUALLY_WITHIN]);
    Micros interval = read_time_limit(reader, entries[EVENTUALLY_INTERVAL]);
    return (Eventually){within, interval ? interval : DEFAULT_INTERVAL};
}

static bool uses_posix_shell(const Value *shell) {
    return !shell || (value_is_scalar(shell) && text_ends_with(shell->text, "sh"));
}

/* False if the step is neither `run` nor `start`. */
static bool read_command(const Context *context, Step *step, const Entry *entries) {
    const Reader *reader = &context->reader;
    Entry run = entries[STEP_RUN];
    Entry start = entries[STEP_START];
    if (run.key && start.key)
        READER_ERROR(reader, start.key, "a step has one act, but this has both '%s' and '%s'",
                     run.key->text, start.key->text);
    Entry act = start.key ? start : run;
    if (!act.key)
        return false;
    step->kind = start.key ? ACT_START : ACT_RUN;
    step->opens = step->only_opens = start.key != NULL;
    step->act = act.key;
    step->argument = act.value;
    command_check(reader, act);
    defaults_fill_command(context, step);
    const Value *shell = value_get_option(step->definition, "shell");
    if (shell)
        command_check(reader, entries[STEP_SHELL]);
    if (uses_posix_shell(shell))
        script_check(reader, act.value);
    read_variables(reader, entries[STEP_ENV]);
    env_edits_check(reader, entries[STEP_ENV_EDITS]);
    read_text(reader, entries[STEP_CWD]);
    check_ready(reader, entries[STEP_READY], step->kind);
    check_on_exit(reader, entries[STEP_ON_EXIT], step->kind);
    run_options_check(reader, entries, step->kind);
    return true;
}

/* For a step whose act is a plugin's, `call` or `defer`. */
static void refuse_command_keys(const Reader *reader, const Step *step, const Entry *entries) {
    for (size_t i = 0; i < STEP_KEY_COUNT; i++) {
        const Value *key = entries[i].key == step->act ? NULL : entries[i].key;
        if (key && i < STEP_ACT_COUNT)
            READER_ERROR(reader, key, "a step has one act, but this has both '%s' and '%s'",
                         step->act->text, key->text);
        else if (key && step_keys.keys[i].is_command_option)
            READER_ERROR(reader, key, "'%s' is an option of 'run' and 'start', not of '%s'",
                         key->text, step->act->text);
    }
}

static void read_call(const Context *context, Step *step, const Entry *entries) {
    call_read(context, step, entries[STEP_CALL], entries[STEP_WITH]);
    refuse_command_keys(&context->reader, step, entries);
}

static void refuse_beside_defer(const Reader *reader, Entry entry) {
    if (entry.key)
        READER_ERROR(reader, entry.key, "'%s' does not apply to 'defer'; put it on a deferred step",
                     entry.key->text);
}

/* A `defer` cannot fail and has no result. Its own steps are read by add_step. */
static void read_defer(const Reader *reader, Step *step, const Entry *entries) {
    static const size_t refused[] = {STEP_EXPECT, STEP_CAPTURE, STEP_SKIP_IF, STEP_EXPECT_FAILURE,
                                     STEP_EVENTUALLY};
    step->kind = ACT_DEFER;
    step->opens = step->only_opens = true;
    step->act = entries[STEP_DEFER].key;
    step->argument = entries[STEP_DEFER].value;
    if (value_is_scalar(step->argument) || !step->argument->length)
        report_wrong_type(reader, entries[STEP_DEFER],
                          "a step such as {run: ./undo}, or a list of steps");
    refuse_command_keys(reader, step, entries);
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        refuse_beside_defer(reader, entries[refused[i]]);
}

static void read_plugin_act(const ActKeys *act, Step *step, const Entry *entries) {
    const Reader *reader = &act->context->reader;
    step->kind = ACT_PLUGIN;
    step->act = act->entry.key;
    step->declared = act->act;
    if (!act->act)
        return;
    defaults_fill_options(act, step);
    step->only_opens = step->opens && !act->act->plugin->path;
    refuse_command_keys(reader, step, entries);
}

static ResultSet read_result_set(const Reader *reader, Entry merge_output, const Step *step) {
    if (step->kind != ACT_RUN && step->kind != ACT_START)
        return (ResultSet){RESULTS_OF_PLUGIN, step->declared};
    if (step->kind == ACT_RUN)
        return (ResultSet){.kind = read_bool(reader, merge_output) ? RESULTS_OF_MERGED_RUN
                                                                   : RESULTS_OF_RUN};
    if (merge_output.key)
        READER_ERROR(reader, merge_output.key,
                     "'%s' is an option of 'run'; a service's log always has both streams",
                     merge_output.key->text);
    return (ResultSet){.kind = RESULTS_OF_START};
}

static Step read_step(const ActKeys *act, const Value *definition, const Entry *entries,
                      bool understood) {
    Step step = {.definition = definition};
    const Reader *reader = &act->context->reader;
    if (act->entry.key)
        read_plugin_act(act, &step, entries);
    else if (entries[STEP_CALL].key)
        read_call(act->context, &step, entries);
    else if (entries[STEP_DEFER].key)
        read_defer(reader, &step, entries);
    else if (!read_command(act->context, &step, entries) && understood)
        READER_ERROR(reader, definition,
                     "this step has no act; add 'run', 'start' or one that `insdog plugins` lists");
    if (!step.act)
        step.kind = ACT_PLUGIN; /* so that its results, which are not known, are not checked */
    if (entries[STEP_WITH].key && step.act && step.kind != ACT_CALL)
        READER_ERROR(reader, entries[STEP_WITH].key, "'%s' is an option of 'call', not of '%s'",
                     entries[STEP_WITH].key->text, step.act->text);
    step.for_each = for_each_read(reader, entries[STEP_FOR_EACH]);
    step.name = read_text(reader, entries[STEP_NAME]);
    ResultSet results = read_result_set(reader, entries[STEP_MERGE_OUTPUT], &step);
    step.expect = expect_read(reader, entries[STEP_EXPECT], results);
    step.capture = capture_read(reader, entries[STEP_CAPTURE], results);
    skip_if_check(reader, entries[STEP_SKIP_IF], results);
    read_bool(reader, entries[STEP_EXPECT_FAILURE]);
    step.eventually = read_eventually(reader, entries[STEP_EVENTUALLY]);
    return step;
}

typedef VEC(Step) Steps;

static void read_steps(const Context *context, const Value *const *items, size_t count,
                       Steps *steps);

/* Adds the step, and after it those that it defers. */
static void add_step(const Context *context, Step step, Steps *steps) {
    size_t index = steps->count;
    VEC_PUSH(*steps, step);
    if (step.kind != ACT_DEFER || value_is_scalar(step.argument) || !step.argument->length)
        return;
    if (step.argument->kind == VALUE_LIST)
        read_steps(context, step.argument->items, step.argument->length, steps);
    else
        read_steps(context, &step.argument, 1, steps);
    steps->items[index].deferred_count = (uint32_t)(steps->count - index - 1);
}

static void read_steps(const Context *context, const Value *const *items, size_t count,
                       Steps *steps) {
    const Reader *reader = &context->reader;
    for (size_t i = 0; i < count; i++) {
        Entry entries[STEP_KEY_COUNT];
        ActKeys act = act_keys_make(context);
        bool understood = keys_match_with(reader, &step_keys, items[i], entries, &act.others);
        Step step = read_step(&act, items[i], entries, understood);
        step.timeout = read_time_limit(reader, entries[STEP_TIMEOUT]);
        step.retry = read_retry(reader, entries[STEP_RETRY]);
        step.condition = condition_read(reader, entries[STEP_IF]);
        if (step.kind == ACT_DEFER) {
            refuse_beside_defer(reader, entries[STEP_TIMEOUT]);
            refuse_beside_defer(reader, entries[STEP_RETRY]);
        }
        add_step(context, step, steps);
    }
}

static Step step_of_function(Arena *arena, const Act *function, const Scene *scene) {
    const Value *nothing = value_collection(arena, VALUE_MAP, NULL, 0);
    Value *name =
        value_scalar(arena, VALUE_TEXT, function->plugin->name, strlen(function->plugin->name));
    name->line = scene->place.line;
    return (Step){.kind = ACT_PLUGIN,
                  .opens = act_opens(function),
                  .only_opens = act_opens(function),
                  .definition = nothing,
                  .act = name,
                  .argument = nothing,
                  .declared = function};
}

void steps_read(const ActKeys *act, Scene *scene, Entry steps, const Entry *entries,
                bool understood) {
    const Reader *reader = &act->context->reader;
    const Act *function =
        plugin_find_scene(scene->library->plugin,
                          scene->extras->matrix_name ? scene->extras->matrix_name : scene->name);
    bool has_function = function && function->has_function;
    const Value *inline_key = act->entry.key;
    for (size_t i = 0; i < STEP_FIRST_SHARED && !inline_key; i++)
        inline_key = entries[i].key;
    if (has_function && (steps.key || inline_key))
        READER_ERROR(reader, steps.key ? steps.key : inline_key,
                     "the scene '%s' has a function, so it cannot have steps too", scene->name);
    else if (steps.key && inline_key)
        READER_ERROR(reader, inline_key,
                     "'%s' belongs to a step, and this scene has 'steps'; move it into one",
                     inline_key->text);
    /* Most scenes have one step, and a block for the usual eight is too large for malloc's cache.
     */
    Steps read = {.items = xmalloc(sizeof(Step)), .capacity = 1};
    if (steps.key && steps.value->kind == VALUE_LIST)
        read_steps(act->context, steps.value->items, steps.value->length, &read);
    else if (steps.key && !value_is_blank(steps.value))
        report_wrong_type(reader, steps, "a list of steps");
    else if (!steps.key && has_function)
        VEC_PUSH(read, step_of_function(reader->arena, function, scene));
    else if (!steps.key && inline_key)
        add_step(act->context, read_step(act, scene->definition, entries, understood), &read);
    scene->steps = ARENA_KEEP(reader->arena, read);
    scene->step_count = (uint32_t)read.count;
    VEC_FREE(read);
}
