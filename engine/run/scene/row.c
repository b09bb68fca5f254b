#include "run/scene/row.h"

#include "run/core/masking.h"
#include "run/records/scene_record.h"
#include "step/variables/template.h"

static const Scope *expand(Run *run, const Scene *scene, const Scope *scope, Fault *fault) {
    const Value *row = scene->extras->row;
    if (!row)
        return NULL;
    const char *key = arena_format(&run->arena, "row %p", (const void *)scene);
    return scope_set_all(&run->arena, NULL,
                         template_expand_fixed(&run->arena, row, scope, key, fault));
}

const Scope *row_variables(Run *run, const Scene *scene, const Scope *scope) {
    Fault ignored = {0};
    return expand(run, scene, scope, &ignored);
}

bool row_bind(const Task *task, SceneRun *scene_run, Outcome *outcome) {
    Run *run = task->run;
    Fault fault = {0};
    const Scope *row = expand(run, scene_run->scene, scene_run->visible, &fault);
    if (!fault.message) {
        scene_run->visible = scope_overlay(&run->arena, scene_run->visible, row);
        if (row)
            masking_learn_secrets(run, scene_run->scenario_run, scene_run->visible);
        return true;
    }
    SceneRecord *record = events_begin_scene(task, scene_run);
    record->status = STATUS_FAILED;
    record->line = fault.at && fault.at->line ? fault.at->line : record->line;
    record->reason = secrets_mask(run->secrets, &run->arena,
                                  arena_format(&run->arena, "%s:%d: in the matrix: %s",
                                               record->file, (int)record->line, fault.message));
    *outcome = events_end_scene(run, scene_run, record);
    return false;
}
