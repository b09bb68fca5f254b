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

static void announce(Invocation *invocation, Style style, const char *label, Buffer *message) {
    terminal_announce(&invocation->err, style, label, buffer_text(message));
    buffer_free(message);
}

bool command_fail(Invocation *invocation, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    terminal_flush(&invocation->out);
    announce(invocation, STYLE_RED, "error", &message);
    return false;
}

void command_warn(Invocation *invocation, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    announce(invocation, STYLE_YELLOW, "warning", &message);
}

void command_note(Invocation *invocation, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    announce(invocation, STYLE_PLAIN, "note", &message);
}

bool command_has(const Invocation *invocation, const char *option) {
    return arguments_find(&invocation->arguments, option) != NULL;
}

const char *command_value(const Invocation *invocation, const char *option) {
    return arguments_value(&invocation->arguments, option);
}

TextList command_values(Invocation *invocation, const char *option) {
    const Arguments *arguments = &invocation->arguments;
    const char **values =
        ARENA_ARRAY(&invocation->arena, const char *, arguments->options.count + 1);
    size_t count = 0;
    for (size_t i = 0; i < arguments->options.count; i++)
        if (text_equal(arguments->options.items[i].option->name, option))
            values[count++] = arguments->options.items[i].value;
    return (TextList){values, count};
}

bool command_wants_json(const Invocation *invocation) {
    return text_equal(command_value(invocation, "--format"), "json");
}

void command_write_json(Invocation *invocation, const Value *answer) {
    json_write(&invocation->out.pending, answer);
    terminal_end_line(&invocation->out);
}

void command_replay(Invocation *invocation, Terminal *out, Verbosity verbosity,
                    const RunRecord *run, const SceneRecord *const *scenes, size_t count) {
    Console console = {.out = out,
                       .err = &invocation->err,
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

Verbosity command_verbosity(const Invocation *invocation) {
    const Given *quiet = arguments_find(&invocation->arguments, "--quiet");
    const Given *verbose = arguments_find(&invocation->arguments, "--verbose");
    if (verbose && (!quiet || verbose > quiet))
        return VERBOSITY_VERBOSE;
    return quiet ? VERBOSITY_QUIET : VERBOSITY_NORMAL;
}

bool command_read_duration(Invocation *invocation, const char *option, Micros *duration) {
    const char *text = command_value(invocation, option);
    return !text || (duration_parse(text, duration) && *duration > 0) ||
           command_fail(invocation,
                        "%s needs a duration above zero, such as 500ms or 1h30m, not '%s'", option,
                        text);
}

bool command_read_count(Invocation *invocation, const char *option, int32_t *count) {
    const char *text = command_value(invocation, option);
    int64_t number = 0;
    if (!text)
        return true;
    if (!value_to_integer(value_text(&invocation->arena, text), &number) || number < 1 ||
        number > INT32_MAX)
        return command_fail(invocation, "%s needs a whole number from 1 to %d, not '%s'", option,
                            INT32_MAX, text);
    *count = (int32_t)number;
    return true;
}
