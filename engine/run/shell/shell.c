#include "run/shell/shell.h"

#include "process/foreground.h"
#include "run/acts/launch.h"
#include "run/core/nested.h"
#include "run/records/scene_record.h"
#include "run/shell/paste.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };

typedef struct ShellPlace {
    const SceneRun *scene_run;
    const Scope *scope;
    const Step *step; /* whose `env` and `cwd` apply; NULL for the scene's */
    ShellStop stop;   /* `scene` and `step` are the caller's to set */
} ShellPlace;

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
static bool surround(Task *task, StepAttempt *attempt, const Value *definition, Launch *launch,
                     Spawn *spawn) {
    Step blank = {.definition = definition, .argument = value_null()};
    attempt->step = arena_copy(&attempt->arena, &blank, sizeof blank);
    attempt->fault = (Fault){0};
    return launch_surround(task, attempt, launch, spawn) &&
           (access(spawn->folder, X_OK) == 0 ||
            fault_set(&attempt->fault, &attempt->arena, NULL, "cannot enter the folder '%s': %s",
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
    events_notice(&run->events, true, "cannot start '%s': %s", spawn->arguments[0],
                  strerror(problem));
    return problem == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

/* Blocks the whole run until the shell, or the command of the run's options, has ended. Returns its
 * exit status, or 126 or 127 after a warning that it could not start. If the surroundings cannot be
 * made, returns -1 with the reason in `*problem`. */
static int shell_open(Task *task, ShellPlace place, const char **problem) {
    Run *run = task->run;
    const ShellOptions *options = run->options->shell;
    StepAttempt attempt = {.scene_run = place.scene_run, .scope = place.scope};
    Launch launch = {0};
    group_prepare(&launch.group);
    Spawn spawn = {.arguments = make_arguments(&attempt.arena, options->command),
                   .input = STDIN_FILENO,
                   .output = options->scene ? STDOUT_FILENO : STDERR_FILENO,
                   .errors = STDERR_FILENO,
                   .extra = NO_DESCRIPTOR,
                   .is_interactive = !options->command.count && isatty(STDIN_FILENO)};
    const Value *definition =
        place.step ? place.step->definition : place.scene_run->scene->definition;
    bool is_exact = surround(task, &attempt, definition, &launch, &spawn);
    int status = -1;
    /* A step may have failed for its `env` or `cwd`, and is then worth a shell without them. */
    if (is_exact || (!options->scene && surround(task, &attempt, NULL, &launch, &spawn))) {
        if (place.stop.step) {
            attempt.step = place.step;
            place.stop.step_text =
                is_exact ? paste_command(run->secrets, &attempt, &spawn.environment) : NULL;
            place.stop.is_command = place.stop.step_text != NULL;
            if (!place.stop.is_command)
                place.stop.step_text = paste_as_written(run->secrets, &attempt);
        }
        spawn.environment = nested_add_notes(
            &attempt.arena, run->store, place.scene_run->scenario_run->scenario, spawn.environment);
        place.stop.folder = secrets_mask(run->secrets, &attempt.arena, spawn.folder);
        events_idle(&run->events);
        options->announce(options->context, &place.stop);
        status = run_in_foreground(task, &spawn, &launch);
    } else {
        *problem = arena_strdup(&run->arena, attempt.fault.message);
    }
    arena_free(&attempt.arena);
    return status;
}

bool shell_replaces(const Run *run, const SceneRun *scene_run) {
    const ShellOptions *shell = run->options->shell;
    return shell && shell->scene && !shell->was_reached && !scene_run->call &&
           scene_run_is_planned(run->plan, scene_run) &&
           plan_scene(run->plan, scene_run->node) == shell->scene;
}

bool shell_is_over(const Run *run) {
    return run->options->shell && run->options->shell->was_reached;
}

Outcome shell_outcome(void) {
    return (Outcome){.status = STATUS_SKIPPED,
                     .skip_cause = SKIP_NOT_STARTED,
                     .root = "the scene that the shell stood in for"};
}

Outcome shell_replace_steps(Task *task, const SceneRun *scene_run, const Scope *prepared) {
    Run *run = task->run;
    const Scene *scene = scene_run->scene;
    SceneRecord record = {.scene = secrets_mask(run->secrets, &run->arena, scene->name)};
    ShellPlace place = {.scene_run = scene_run,
                        .scope = scope_overlay(&run->arena, scene_run->visible, prepared),
                        .step = scene->step_count == 1 ? scene->steps : NULL,
                        .stop.scene = &record};
    const char *problem = NULL;
    int status = shell_open(task, place, &problem);
    if (problem)
        return record_failure(task, scene_run, problem);
    workspace_take_artifacts(run->workspace, task->slot, false);
    run->options->shell->was_reached = true;
    run->options->shell->status = status;
    halt_on_signal_or_deadline(run);
    return shell_outcome();
}

static bool is_debugging(const Run *run) {
    return run->options->shell && !run->options->shell->scene && run->halt < HALT_STEPS;
}

static void stop(Task *task, ShellPlace place, SceneRecord record) {
    Run *run = task->run;
    const Scene *scene = place.scene_run->scene;
    record.scene = secrets_mask(run->secrets, &run->arena, scene->name);
    record.reason = secrets_mask(run->secrets, &run->arena, record.reason);
    record.status = STATUS_FAILED;
    record.file = scene->place.source->path;
    record.line = scene->place.line;
    place.stop.scene = &record;
    const char *problem = NULL;
    shell_open(task, place, &problem);
    if (problem)
        events_notice(&run->events, true, "no shell for '%s': %s", scene->name, problem);
    else if (place.scene_run->call)
        place.scene_run->call->was_debugged = true;
    halt_on_signal_or_deadline(run);
}

void debug_failed_step(Task *task, const SceneRun *scene_run, const Scope *scope, const Step *step,
                       StepRecords records) {
    if (!is_debugging(task->run))
        return;
    const StepRecord *failed = &VEC_LAST(records);
    while (failed->depth)
        failed--;
    stop(task, (ShellPlace){scene_run, scope, step, {.step = failed}},
         (SceneRecord){
             .reason = failed->message, .steps = records.items, .step_count = records.count});
}

void debug_failed_scene(Task *task, const SceneRun *scene_run, const Scope *scope,
                        const char *reason) {
    if (is_debugging(task->run) && scene_run_failure_counts(scene_run))
        stop(task, (ShellPlace){.scene_run = scene_run, .scope = scope},
             (SceneRecord){.reason = reason});
}
