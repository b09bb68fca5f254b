#include "run/scene/member.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/core/nodes.h"
#include "run/records/scene_record.h"
#include "run/scene/shared.h"

typedef struct Member {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
    IndexVec needs;
    size_t next_need;
    const Scope *inherited;
    bool has_transient_need; /* a need whose state is made anew in each run */
} Member;

/* The outcome of a need that the scene is part of, or that waits for the scene. Such a need hands
 * on nothing. */
static const Outcome under_way = {.status = STATUS_PASSED};

/* Shared set-up may have been planned by another scenario, where it has another index. */
static bool is_node_of(const Plan *plan, const Node *node, const Scene *scene) {
    const Scene *planned = plan_scene(plan, node);
    return planned->library == scene->library && text_equal(planned->name, scene->name);
}

static const Outcome *find_planned(const Run *run, const Node *node, const Scene *scene) {
    /* Without a node the scene is paying an earlier run's debt, and has that run's variables. */
    if (!node || is_node_of(run->plan, node, scene))
        return &under_way;
    const Edge *edges = plan_edges(run->plan, node);
    for (uint32_t i = 0; i < node->edge_count; i++)
        if (edges[i].kind == EDGE_SERVES &&
            is_node_of(run->plan, &run->plan->nodes.items[edges[i].node], scene))
            return &run->nodes[edges[i].node].outcome;
    return NULL;
}

/* How the dependency ended, or NULL if it has yet to run. */
static const Outcome *find_need(const Run *run, const SceneRun *scene_run, int32_t scene) {
    for (const PassedMember *passed = scene_run->passed; passed; passed = passed->earlier)
        if (passed->scene == scenario_run_scene(scene_run->scenario_run, scene))
            return &passed->outcome;
    const Outcome *planned =
        find_planned(run, scene_run->node, scenario_run_scene(scene_run->scenario_run, scene));
    return planned || !scene_run->scenario_run->late ? planned
                                                     : scene_run->scenario_run->late[scene];
}

static Flow run_late(Task *task, const SceneRun *needer, int32_t scene) {
    Arena *arena = &task->run->arena;
    ScenarioRun *scenario_run = needer->scenario_run;
    if (!scenario_run->late)
        scenario_run->late = ARENA_ARRAY(arena, Outcome *, scenario_run->scenario->scene_count);
    scenario_run->late[scene] = arena_copy(arena, &under_way, sizeof under_way);
    SceneRun scene_run = *needer;
    scene_run.scene = scenario_run_scene(scenario_run, scene);
    scene_run.role = ROLE_SETUP;
    scene_run.serves = needer->scene->name;
    scene_run.visible =
        hook_needs_fill(task->run, scenario_run, scene_run.scene, NULL, scenario_run->variables);
    scene_run.reuse.built_on = NULL;
    scene_run.usage = NULL;
    scene_run.cleanup.own_debts = scene_run.cleanup.member_debts = needer->cleanup.late_debts;
    scene_run.cleanup.leaves_closer = false;
    scene_run.cleanup.is_once = true;
    scene_run.limit = (TimeLimit){0};
    scene_run.cleanup.chain = NULL;
    scene_run.cleanup.checked = NULL;
    return perform_member(task, &scene_run, scenario_run->late[scene]);
}

static Flow finish(Task *task, void *frame) {
    Member *member = frame;
    member->outcome->handed =
        scope_overlay(&task->run->arena, member->inherited, member->outcome->exports);
    member->outcome->is_lasting |=
        scene_is_only_a_name(member->scene_run.scene) && !member->has_transient_need;
    VEC_FREE(member->needs);
    return task_return(task);
}

static void inherit(Run *run, Member *member, const Outcome *need) {
    member->inherited = scope_merge(&run->arena, member->inherited, need->handed);
    member->scene_run.reuse.built_on =
        scope_merge(&run->arena, member->scene_run.reuse.built_on, need->built_on);
    member->has_transient_need |= !need->is_lasting;
}

/* Other scenarios have ended before this one began. Returns what did not pass there, or NULL. */
static const Outcome *meet_foreign_needs(Run *run, Member *member) {
    RefList refs = member->scene_run.scene->depends_on;
    for (size_t i = 0; member->scene_run.node && i < refs.count; i++) {
        int32_t node = refs.items[i].scenario == NO_SCENE
                           ? NO_NODE
                           : plan_foreign_node(run->plan, refs.items[i]);
        if (node == NO_NODE)
            continue;
        if (!status_is_success(run->nodes[node].outcome.status))
            return &run->nodes[node].outcome;
        inherit(run, member, &run->nodes[node].outcome);
    }
    return NULL;
}

static Flow meet_next_need(Task *task, void *frame) {
    Member *member = frame;
    Run *run = task->run;
    SceneRun *scene_run = &member->scene_run;
    if (member->next_need == member->needs.count) {
        scene_run->visible = scope_merge(&run->arena, scene_run->visible, member->inherited);
        scene_run->reuse.reuses = scene_run->reuse.keeps =
            scene_run->role == ROLE_SETUP && scene_run->scene->extras->reuse &&
            !scene_run->cleanup.closer_depth &&
            (scene_has_check(scene_run->scene) || !member->has_transient_need);
        task_go(task, finish);
        return row_bind(task, scene_run, member->outcome)
                   ? task_perform(task, scene_run, member->outcome)
                   : FLOW_GO;
    }
    int32_t scene = member->needs.items[member->next_need];
    const Outcome *need = find_need(run, scene_run, scene);
    if (!need)
        return run_late(task, scene_run, scene);
    if (!status_is_success(need->status)) {
        *member->outcome = record_unmet(task, scene_run, need);
        return task_go(task, finish);
    }
    inherit(run, member, need);
    member->next_need++;
    return FLOW_GO;
}

static Flow perform_with_needs(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    Member *member = TASK_PUSH(task, Member, meet_next_need);
    member->scene_run = *scene_run;
    member->outcome = outcome;
    if (!scene_run->scene->extras->disabled)
        scene_add_all_needs(scene_run->scenario_run->scenario,
                            scenario_run_index_of(scene_run->scenario_run, scene_run->scene),
                            &member->needs);
    const Outcome *unmet = meet_foreign_needs(task->run, member);
    if (unmet) {
        *outcome = record_unmet(task, scene_run, unmet);
        return task_go(task, finish);
    }
    return FLOW_GO;
}

Flow perform_member(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    return chain_reaches_shared(task->run, scene_run)
               ? perform_shared(task, scene_run, outcome, perform_with_needs)
               : perform_with_needs(task, scene_run, outcome);
}

SceneRun member_run_of(const SceneRun *prepared, int32_t member) {
    SceneRun run = *prepared;
    run.scene = scenario_run_scene(prepared->scenario_run, member);
    run.role = ROLE_MEMBER;
    run.serves = prepared->scene->name;
    run.tolerated = true;
    run.call = NULL;
    run.cleanup.holder = NULL;
    run.cleanup.is_closer = false;
    run.reuse = (SceneReuse){.built_on = prepared->reuse.built_on};
    run.cleanup.own_debts = prepared->cleanup.member_debts;
    /* A closer's chain may log in again to log out; that must not owe the closer for ever. */
    run.cleanup.leaves_closer =
        prepared->cleanup.closer_depth > 1 ||
        (prepared->role == ROLE_CLOSER &&
         scenario_run_closes(prepared->scenario_run, prepared->scene, run.scene));
    return run;
}
