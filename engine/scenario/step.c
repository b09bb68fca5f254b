#include "scenario/step.h"

#include "scenario/env_edits.h"

static const char *const step_key_names[] = {STEP_KEY_NAMES};
static const KeyTable step_keys = {"a step", step_key_names, STEP_KEY_COUNT, false};

static void check_command(const Reader *reader, Entry entry) {
    const Value *command = entry.value;
    if (!command)
        return;
    if (command->kind == VALUE_MAP || command->length == 0 || value_is_blank(command)) {
        report_wrong_type(reader, entry, "text or a list of a program and its arguments");
        return;
    }
    for (size_t i = 0; command->kind == VALUE_LIST && i < command->length; i++)
        if (!value_is_scalar(command->items[i]))
            READER_ERROR(reader, command->items[i], "an item of '%s' must be text, not %s",
                         entry.key->text, value_describe(command->items[i]));
}

static void check_port(const Reader *reader, Entry entry) {
    int64_t port = 0;
    if (entry.value && !is_template(entry.value) &&
        !(value_to_integer(entry.value, &port) && port >= 1 && port <= UINT16_MAX))
        report_wrong_type(reader, entry, "a number from 1 to 65535");
}

static void check_ready(const Reader *reader, Entry entry, ActKind kind) {
    enum { OUTPUT, PORT, KEY_COUNT };
    static const char *const names[] = {"output", "port"};
    static const KeyTable table = {"'ready'", names, KEY_COUNT, false};
    if (!entry.value)
        return;
    if (kind != ACT_START) {
        READER_ERROR(reader, entry.key, "'ready' is an option of 'start', not of 'run'");
        return;
    }
    Entry entries[KEY_COUNT];
    if (keys_match(reader, &table, entry.value, entries) && !entries[OUTPUT].key &&
        !entries[PORT].key)
        READER_ERROR(reader, entry.key, "'ready' needs 'output' or 'port'");
    regex_check(reader, entries[OUTPUT]);
    check_port(reader, entries[PORT]);
}

/* The one place that knows which keys are acts. False if the step has none. */
static bool read_act(const Reader *reader, Step *step, const Entry *entries) {
    Entry run = entries[STEP_RUN];
    Entry start = entries[STEP_START];
    if (run.key && start.key)
        READER_ERROR(reader, start.key, "a step has one act, but this has both '%s' and '%s'",
                     run.key->text, start.key->text);
    Entry act = start.key ? start : run;
    if (!act.key)
        return false;
    step->kind = start.key ? ACT_START : ACT_RUN;
    step->act = act.key;
    step->argument = act.value;
    check_command(reader, act);
    check_command(reader, entries[STEP_SHELL]);
    read_variables(reader, entries[STEP_ENV]);
    env_edits_check(reader, entries[STEP_ENV_EDITS]);
    read_text(reader, entries[STEP_CWD]);
    check_ready(reader, entries[STEP_READY], step->kind);
    return true;
}

static ResultSet read_result_set(const Reader *reader, Entry merge_output, ActKind kind) {
    if (kind == ACT_RUN)
        return read_bool(reader, merge_output) ? RESULTS_OF_MERGED_RUN : RESULTS_OF_RUN;
    if (merge_output.key)
        READER_ERROR(reader, merge_output.key,
                     "'%s' is an option of 'run'; a service's log always has both streams",
                     merge_output.key->text);
    return RESULTS_OF_START;
}

static Step read_step(const Reader *reader, const Value *definition, const Entry *entries,
                      bool understood) {
    Step step = {.definition = definition};
    if (!read_act(reader, &step, entries) && understood)
        READER_ERROR(reader, definition, "this step has no act; add 'run' or 'start'");
    step.name = read_text(reader, entries[STEP_NAME]);
    ResultSet results = read_result_set(reader, entries[STEP_MERGE_OUTPUT], step.kind);
    step.expect = expect_read(reader, entries[STEP_EXPECT], results);
    step.capture = capture_read(reader, entries[STEP_CAPTURE], results);
    skip_if_check(reader, entries[STEP_SKIP_IF], results);
    read_bool(reader, entries[STEP_EXPECT_FAILURE]);
    return step;
}

static void read_step_list(const Reader *reader, Scene *scene, Entry entry) {
    const Value *list = entry.value;
    if (value_is_blank(list))
        return;
    if (list->kind != VALUE_LIST) {
        report_wrong_type(reader, entry, "a list of steps");
        return;
    }
    Step *steps = ARENA_ARRAY(reader->arena, Step, list->length);
    for (size_t i = 0; i < list->length; i++) {
        Entry entries[STEP_KEY_COUNT];
        bool understood = keys_match(reader, &step_keys, list->items[i], entries);
        steps[i] = read_step(reader, list->items[i], entries, understood);
        steps[i].timeout = read_time_limit(reader, entries[STEP_TIMEOUT]);
        steps[i].retry = read_retry(reader, entries[STEP_RETRY]);
    }
    scene->steps = steps;
    scene->step_count = list->length;
}

void steps_read(const Reader *reader, Scene *scene, Entry steps, const Entry *entries,
                bool understood) {
    const Value *inline_key = NULL;
    for (size_t i = 0; i < STEP_TIMEOUT && !inline_key; i++)
        inline_key = entries[i].key;
    if (steps.key) {
        if (inline_key)
            READER_ERROR(reader, inline_key,
                         "'%s' belongs to a step, and this scene has 'steps'; move it into one",
                         inline_key->text);
        read_step_list(reader, scene, steps);
    } else if (inline_key) {
        Step *step = ARENA_NEW(reader->arena, Step);
        *step = read_step(reader, scene->definition, entries, understood);
        scene->steps = step;
        scene->step_count = 1;
    }
}
