#include "run/shell/shell.h"

#include "process/foreground.h"
#include "run/acts/launch.h"
#include "run/core/nested.h"
#include "run/core/workspace.h"
#include "run/records/scene_record.h"
#include "run/shell/paste.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };

static const char *const *make_arguments(Arena *arena, TextList command) {
    const char **words = ARENA_ARRAY(arena, const char *, command.count + 2);
    const char *shell = getenv("SHELL");
    words[0] = shell && *shell ? shell : "/bin/sh";
    for (size_t i = 0; i < command.count; i++)
        words[i] = command.items[i];
    words[command.count ? command.count : 1] = NULL;
    return words;
}

/* Takes `env` and `cwd` from that mapping, which may be NULL. */
static bool surround(Task *task, Action *action, const Value *definition, Launch *launch,
                     Spawn *spawn) {
    Step blank = {.definition = definition, .argument = value_null()};
    action->step = arena_copy(&action->arena, &blank, sizeof blank);
    action->fault = (Fault){0};
    return launch_surround(task, action, launch, spawn) &&
           (access(spawn->folder, X_OK) == 0 ||
            fault_set(&action->fault, &action->arena, NULL, "cannot enter the folder '%s': %s",
                      spawn->folder, strerror(errno)));
}

static int run_in_foreground(Task *task, const Spawn *spawn, Launch *launch) {
    Run *run = task->run;
    int status = 0;
    /* The note has no leader, so that whoever finds this run dead ends all that bears the mark. */
    workspace_note_step(run->workspace, task->slot, &launch->group);
    int problem = foreground_run(run->loop, *spawn, &launch->group, &status);
    workspace_note_step(run->workspace, task->slot, NULL);
    unlink(launch->export_file);
    if (!problem)
        return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNAL_BASE + WTERMSIG(status);
    events_notice(run, true, "cannot start '%s': %s", spawn->arguments[0], strerror(problem));
    return problem == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

int shell_open(Task *task, ShellPlace place, const char **problem) {
    Run *run = task->run;
    const ShellOptions *options = run->options->shell;
    Action action = {.scene_run = place.scene_run, .scope = place.scope};
    Launch launch = {0};
    group_prepare(&launch.group);
    Spawn spawn = {.arguments = make_arguments(&action.arena, options->command),
                   .input = STDIN_FILENO,
                   .output = options->scene ? STDOUT_FILENO : STDERR_FILENO,
                   .errors = STDERR_FILENO,
                   .extra = NO_DESCRIPTOR,
                   .is_interactive = !options->command.count && isatty(STDIN_FILENO)};
    const Value *definition =
        place.step ? place.step->definition : place.scene_run->scene->definition;
    bool is_exact = surround(task, &action, definition, &launch, &spawn);
    int status = -1;
    /* A step may have failed for its `env` or `cwd`, and is then worth a shell without them. */
    if (is_exact || (!options->scene && surround(task, &action, NULL, &launch, &spawn))) {
        if (place.stop.step) {
            action.step = place.step;
            place.stop.step_text =
                is_exact ? paste_command(run, &action, &spawn.environment) : NULL;
            place.stop.is_command = place.stop.step_text != NULL;
            if (!place.stop.is_command)
                place.stop.step_text = paste_as_written(run, &action);
        }
        spawn.environment = nested_add_notes(
            &action.arena, run->store, place.scene_run->scenario_run->scenario, spawn.environment);
        place.stop.folder = secrets_mask(run->secrets, &action.arena, spawn.folder);
        events_idle(run);
        options->announce(options->context, &place.stop);
        status = run_in_foreground(task, &spawn, &launch);
    } else {
        *problem = arena_strdup(&run->arena, action.fault.message);
    }
    arena_free(&action.arena);
    return status;
}
