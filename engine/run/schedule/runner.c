#include "run/schedule/runner.h"

#include "run/acts/verdict.h"
#include "run/closing/replace.h"
#include "run/core/params.h"
#include "run/open/stored.h"
#include "run/records/scene_record.h"
#include "run/reuse/reuse.h"
#include "run/scene/chains.h"
#include "run/shell/shell.h"

/* Closers and checks run under the lock of the state that they serve, and a called scene is part of
 * its caller. */
static Flow perform_in_own_right(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    bool may_be_stored = scene_run->scene->extras->reuse ||
                         map_get(&task->run->instance_memory->openers, scene_run->scene->name);
    if (may_be_stored && !scene_run->call && !scene_run->cleanup.closer_depth &&
        scene_run->role != ROLE_CHECK)
        return perform_with_stored_state(task, scene_run, outcome);
    return perform_chains(task, scene_run, outcome);
}

/* What few scenes need before they run: params, a condition, or an older instance closed. */
typedef struct Preamble {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
} Preamble;

static Flow after_replacing(Task *task, void *frame) {
    Preamble *preamble = frame;
    task_go(task, task_end);
    return perform_in_own_right(task, &preamble->scene_run, preamble->outcome);
}

static Flow begin_preamble(Task *task, void *frame) {
    Preamble *preamble = frame;
    SceneRun *scene_run = &preamble->scene_run;
    Fault fault = {0};
    ConditionVerdict verdict = CONDITION_UNDECIDED;
    if (scene_run->call ||
        params_bind_visible(&task->run->arena, task->run->secrets, scene_run, &fault))
        verdict = condition_judge(task->run, scene_run, scene_run->scene->extras->condition,
                                  scene_run->visible, &fault.message);
    if (verdict == CONDITION_MET) {
        task_go(task, after_replacing);
        return has_instance_to_replace(task->run, scene_run) ? replace_instances(task, scene_run)
                                                             : FLOW_GO;
    }
    if (verdict != CONDITION_UNMET)
        debug_failed_scene(task, scene_run, scene_run->visible, fault.message);
    *preamble->outcome = verdict == CONDITION_UNMET
                             ? record_skip(task, scene_run, fault.message)
                             : record_failure(task, scene_run, fault.message);
    if (verdict == CONDITION_UNMET)
        preamble->outcome->skip_cause = SKIP_BY_STEP;
    return task_return(task);
}

static Flow perform(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    const SceneExtras *extras = scene_run->scene->extras;
    if (extras->disabled) {
        *outcome = record_skip(task, scene_run, "disabled");
        return FLOW_GO;
    }
    if (!extras->params.count && !extras->condition &&
        !has_instance_to_replace(task->run, scene_run))
        return perform_in_own_right(task, scene_run, outcome);
    Preamble *preamble = TASK_PUSH(task, Preamble, begin_preamble);
    preamble->scene_run = *scene_run;
    preamble->outcome = outcome;
    return FLOW_GO;
}

const SceneRunner scene_runner = {perform, perform_chains};
