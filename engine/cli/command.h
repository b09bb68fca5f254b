/* A command of the program, and what it is given to work with. */
#pragma once

#include "cli/options.h"
#include "report/console/console.h"
#include "run/run.h"

/* How `run` differs when another command has made its scenario. All zeroes is a plain run. */
typedef struct MadeRun {
    const char *scenario; /* stands for the content of the one path in the arguments */
    TestRepeat repeat;
    Listener listener;
    bool keeps_long_output; /* for the listener, of passed steps too */
    void (*write_rerun)(Buffer *out, const char *const *names, size_t count); /* see Console */
    const char *rerun_options;
} MadeRun;

typedef struct Invocation {
    TextList words; /* the whole command line */
    Arguments arguments;
    /* The operands of `insdog shell` that are no paths. */
    const char *shell_scene;
    TextList shell_words;
    MadeRun made;
    bool store_is_implied;    /* --state-dir is a shard's own, and the user has not named it */
    bool has_noted_strangers; /* the stores that the search passed over */
    Terminal out, err;
    Arena arena; /* lasts as long as the command */
} Invocation;

typedef struct Command {
    const char *name;
    const char *operands;
    const char *summary;
    const char *details;                /* whole lines */
    const char *examples;               /* whole lines */
    const OptionGroup *const *groups;   /* ends with general_options and NULL */
    bool tolerates_lost_output;         /* neither its work nor its status depends on stdout */
    int (*run)(Invocation *invocation); /* returns the exit status */
} Command;

extern const Command run_command, plan_command, list_command, check_command, state_command,
    cleanup_command, history_command, report_command, merge_command, plugins_command,
    schema_command, import_command, init_command;
extern const Command shell_command, bisect_command;
extern const Command watch_command, ctest_command;
extern const OptionGroup general_options, format_options, verbosity_options, setting_options;

/* Writes an error, and returns false. */
bool command_fail(Invocation *invocation, const char *format, ...) PRINTF_LIKE(2, 3);
void command_warn(Invocation *invocation, const char *format, ...) PRINTF_LIKE(2, 3);
void command_note(Invocation *invocation, const char *format, ...) PRINTF_LIKE(2, 3);
/* Look-ups go by an option's long name. The value is the last one given, or NULL. */
bool command_has(const Invocation *invocation, const char *option);
const char *command_value(const Invocation *invocation, const char *option);
TextList command_values(Invocation *invocation, const char *option);
bool command_wants_json(const Invocation *invocation);
/* Writes one JSON value and a line break on stdout. */
void command_write_json(Invocation *invocation, const Value *answer);
/* Shows a run that has ended as the console would have. */
void command_replay(Invocation *invocation, Terminal *out, Verbosity verbosity,
                    const RunRecord *run, const SceneRecord *const *scenes, size_t count);
/* Null for NULL. */
const Value *text_or_null(Arena *arena, const char *text);
Verbosity command_verbosity(const Invocation *invocation);
/* Each leaves the result alone if the option is absent, and reports a value that is not valid or
 * not above zero. */
bool command_read_duration(Invocation *invocation, const char *option, Micros *duration);
bool command_read_count(Invocation *invocation, const char *option, int32_t *count);
