#include "run/instances/reconcile.h"

#include "run/closing/failed_closer.h"
#include "run/closing/orphans.h"
#include "run/closing/retire.h"
#include "run/core/halt.h"
#include "run/instances/memory.h"
#include "run/records/scene_record.h"
#include "run/schedule/session.h"
#include "store/locks.h"

/* Spoiled state that another run still uses is in nobody's way until its scene has to run. */
static const char *find_cause(Run *run, const StoredInstance *instance) {
    if (instance->state == DEBT_FAILED)
        return NULL;
    if (instance->state == DEBT_LEFT && row_awaits_file(&instance->debt))
        return row_file_is_gone(&run->arena, &instance->debt) ? NULL : "its file is back";
    if (instance->kept.spoiled && !locks_holder(run->store, lock_of_use(instance->owner)))
        return instance->kept.spoiled;
    return orphan_find_cause(run, instance);
}

void reconcile_store(Run *run) {
    static const SceneRun before_anything = {.stage = STAGE_BEFORE_ALL};
    Arena *arena = &run->arena;
    Task task = {.run = run};
    StoredInstances instances = stored_instances_read(run->store, arena);
    while (instances.count && halt_level(run) < HALT_STEPS) {
        const StoredInstance *instance = &VEC_POP(instances);
        const char *cause = find_cause(run, instance);
        if (!cause)
            continue;
        const char *refusal = NULL;
        const char *what = stored_instance_describe(arena, instance);
        instance_memory_note_miss(run->instance_memory, instance_key(arena, instance->owner),
                                  cause);
        retire(&task, (Retirement){*instance, &before_anything, &refusal,
                                   .notice = arena_format(arena, "closing %s: %s", what, cause)});
        session_drive(&task);
        if (refusal)
            events_notice(run, true, "%s is still open: %s", what, refusal);
        run->failed |= refusal != NULL;
    }
    VEC_FREE(instances);
}
