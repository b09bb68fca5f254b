#include "run/shell/debug.h"

#include "run/core/halt.h"
#include "run/records/scene_record.h"
#include "run/scene/call.h"
#include "run/shell/shell.h"

static bool is_debugging(const Run *run) {
    return run->options->shell && !run->options->shell->scene && halt_level(run) < HALT_STEPS;
}

bool debug_failure_counts(const SceneRun *scene_run) {
    const Call *call = scene_run->call;
    if (!call)
        return !scene_run->tolerated;
    const Step *step = call->action->step;
    return call->caller->failure_counts && !call->caller->step_has_retry &&
           !step->eventually.within && !step_option_is_on(step, "expect_failure") &&
           !value_get_option(step->definition, "skip_if");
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
        events_notice(run, true, "no shell for '%s': %s", scene->name, problem);
    halt_on_signal_or_deadline(run);
    for (const Call *call = place.scene_run->call; call && !problem;
         call = call->caller->scene_run->call)
        call->caller->was_debugged = true;
}

void debug_failed_step(Task *task, SceneTry *scene_try, const Step *step) {
    if (!is_debugging(task->run) || !scene_try->failure_counts || scene_try->was_debugged)
        return;
    const StepRecord *failed = &VEC_LAST(scene_try->records);
    while (failed->depth)
        failed--;
    stop(task, (ShellPlace){scene_try->scene_run, scene_try->last_scope, step, {.step = failed}},
         (SceneRecord){.reason = failed->message,
                       .steps = scene_try->records.items,
                       .step_count = scene_try->records.count});
}

void debug_failed_scene(Task *task, const SceneRun *scene_run, const Scope *scope,
                        const char *reason) {
    if (is_debugging(task->run) && debug_failure_counts(scene_run))
        stop(task, (ShellPlace){.scene_run = scene_run, .scope = scope},
             (SceneRecord){.reason = reason});
}
