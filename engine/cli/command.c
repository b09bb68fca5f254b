#include "cli/command.h"

#include "base/json.h"
#include "base/text.h"

const OptionGroup general_options = {
    "General",
    (const Option[]){
        {"--color", .value = "auto|always|never", .implied = "always",
         .help = "when to use colour (default: on a terminal)"},
        {"--help", "-h", .help = "show this help"},
        {0},
    },
};

const OptionGroup format_options = {
    "Output",
    (const Option[]){
        {"--format", .value = "text|json", .help = "how to write the answer (default: text)"},
        {0},
    },
};

const OptionGroup verbosity_options = {
    "Detail",
    (const Option[]){
        {"--quiet", "-q", .help = "show only failures and the summary"},
        {"--verbose", "-v", .help = "show every step and its output"},
        {0},
    },
};

const OptionGroup setting_options = {
    "The run as a whole",
    (const Option[]){
        {"--repeat", .value = "N", .help = "run the tests N times"},
        {"--allow-empty", .help = "exit with 0, not 3, if there is no test to run"},
        {"--fresh", .help = "reuse nothing: close kept state and prepare it anew"},
        {"--rerun-failed", .help = "keep only tests whose latest result is a failure"},
        {0},
    },
};

static void announce(Invocation *call, Style style, const char *label, Buffer *message) {
    terminal_announce(&call->err, style, label, buffer_text(message));
    buffer_free(message);
}

bool command_fail(Invocation *call, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    terminal_flush(&call->out);
    announce(call, STYLE_RED, "error", &message);
    return false;
}

void command_warn(Invocation *call, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    announce(call, STYLE_YELLOW, "warning", &message);
}

void command_note(Invocation *call, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    announce(call, STYLE_PLAIN, "note", &message);
}

bool command_has(const Invocation *call, const char *option) {
    return arguments_find(&call->arguments, option) != NULL;
}

const char *command_value(const Invocation *call, const char *option) {
    return arguments_value(&call->arguments, option);
}

TextList command_values(Invocation *call, const char *option) {
    const Arguments *arguments = &call->arguments;
    const char **values = ARENA_ARRAY(&call->arena, const char *, arguments->options.count + 1);
    size_t count = 0;
    for (size_t i = 0; i < arguments->options.count; i++)
        if (text_equal(arguments->options.items[i].option->name, option))
            values[count++] = arguments->options.items[i].value;
    return (TextList){values, count};
}

bool command_wants_json(const Invocation *call) {
    return text_equal(command_value(call, "--format"), "json");
}

void command_write_json(Invocation *call, const Value *answer) {
    json_write(&call->out.pending, answer);
    terminal_end_line(&call->out);
}

void command_replay(Invocation *call, Terminal *out, Verbosity verbosity, const RunRecord *run,
                    const SceneRecord *const *scenes, size_t count) {
    Console console = {.out = out,
                       .err = &call->err,
                       .verbosity = verbosity,
                       .names_scenarios = true,
                       .is_replay = true};
    Listener listener = console_listener(&console);
    for (size_t i = 0; i < count; i++)
        listener.scene_ended(listener.context, scenes[i]);
    listener.run_ended(listener.context, run, scenes, count);
}

const Value *text_or_null(Arena *arena, const char *text) {
    return text ? value_text(arena, text) : value_null();
}

Verbosity command_verbosity(const Invocation *call) {
    const Given *quiet = arguments_find(&call->arguments, "--quiet");
    const Given *verbose = arguments_find(&call->arguments, "--verbose");
    if (verbose && (!quiet || verbose > quiet))
        return VERBOSITY_VERBOSE;
    return quiet ? VERBOSITY_QUIET : VERBOSITY_NORMAL;
}

bool command_read_duration(Invocation *call, const char *option, Micros *duration) {
    const char *text = command_value(call, option);
    return !text || (duration_parse(text, duration) && *duration > 0) ||
           command_fail(call, "%s needs a duration above zero, such as 500ms or 1h30m, not '%s'",
                        option, text);
}

bool command_read_count(Invocation *call, const char *option, int32_t *count) {
    const char *text = command_value(call, option);
    int64_t number = 0;
    if (!text)
        return true;
    if (!value_to_integer(value_text(&call->arena, text), &number) || number < 1 ||
        number > INT32_MAX)
        return command_fail(call, "%s needs a whole number from 1 to %d, not '%s'", option,
                            INT32_MAX, text);
    *count = (int32_t)number;
    return true;
}
