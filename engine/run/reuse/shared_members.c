#include "run/reuse/shared_members.h"

#include "plan/needs.h"
#include "run/open/owner.h"
#include "run/scene/member.h"
#include "scenario/model/identity.h"

typedef struct SharedMembers {
    Frame frame;
    SceneRun *scene_run;
    const char **trouble;
    IndexVec members;
    size_t next;
    SceneRun member;
    Outcome outcome;
} SharedMembers;

static Flow run_next(Task *task, void *frame);

static Flow after_member(Task *task, void *frame) {
    SharedMembers *self = frame;
    Arena *arena = &task->run->arena;
    SceneReuse *reuse = &self->scene_run->reuse;
    reuse->built_on = scope_merge(arena, reuse->built_on, self->outcome.built_on);
    if (!status_is_success(self->outcome.status))
        *self->trouble = arena_format(arena, "its chain used %s", self->outcome.root);
    else if (!self->outcome.is_lasting && !scene_has_check(self->scene_run->scene))
        *self->trouble = arena_format(
            arena, "it has no check, and its chain used '%s', which runs again each time",
            self->member.scene->name);
    return task_go(task, run_next);
}

static Flow run_next(Task *task, void *frame) {
    SharedMembers *self = frame;
    if (*self->trouble || self->next == self->members.count) {
        VEC_FREE(self->members);
        return task_return(task);
    }
    self->member = member_run_of(self->scene_run, self->members.items[self->next++]);
    task_go(task, after_member);
    return perform_member(task, &self->member, &self->outcome);
}

Flow bring_up_shared_members(Task *task, SceneRun *scene_run, const char **trouble) {
    Run *run = task->run;
    const Scenario *scenario = scene_run->scenario_run->scenario;
    KeptRow kept = {0};
    if (!scene_run->reuse.reuses || run->options->fresh ||
        !(scene_run->scene->extras->chain_count ||
          scene_run->scene->extras->called_members.count) ||
        !ledger_find_kept(run->store, &run->arena,
                          owner_of(&run->arena, scenario, scene_run->scene), &kept))
        return FLOW_GO;
    SharedMembers *self = TASK_PUSH(task, SharedMembers, run_next);
    self->scene_run = scene_run;
    self->trouble = trouble;
    IndexVec all = {0};
    scene_add_nested_members(scenario, scene_run->scene, &all);
    for (size_t i = 0; i < all.count; i++) {
        const Scene *member = &scenario->scenes[all.items[i]];
        const char *key = instance_key(&run->arena, owner_of(&run->arena, scenario, member));
        if (scene_is_one_instance(member) && content_built_on(kept.content, key))
            VEC_PUSH(self->members, all.items[i]);
    }
    VEC_FREE(all);
    return FLOW_GO;
}
