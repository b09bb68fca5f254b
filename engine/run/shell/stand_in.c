#include "run/shell/stand_in.h"

#include "run/core/halt.h"
#include "run/core/workspace.h"
#include "run/records/scene_record.h"
#include "run/shell/shell.h"

bool shell_stands_in_for(const Run *run, const SceneRun *scene_run) {
    const ShellOptions *shell = run->options->shell;
    return shell && shell->scene && !shell->was_reached && !scene_run->call &&
           scene_run_is_planned(run, scene_run) &&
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

Outcome shell_stand_in(Task *task, const SceneRun *scene_run, const Scope *prepared) {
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
        return events_fail(task, scene_run, problem);
    workspace_take_artifacts(run->workspace, task->slot, false);
    run->options->shell->was_reached = true;
    run->options->shell->status = status;
    halt_on_signal_or_deadline(run);
    return shell_outcome();
}
