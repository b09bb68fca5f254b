/* Runs a scene that the plan does not hold: a chain member, or a late dependency of one. */
#include "plan/needs.h"
#include "run/events.h"
#include "run/scene/perform.h"
#include "run/scene/row.h"

typedef struct Member {
    Frame frame;
    Call call;
    Outcome *outcome;
    IndexVec needs;
    size_t next_need;
    const Scope *inherited;
    bool has_passing_need; /* one whose state is made anew in each run */
} Member;

/* Stands for a need that the scene is part of, or that waits for it: it hands on nothing. */
static const Outcome under_way = {.status = STATUS_PASSED};

static const Outcome *find_planned(const Run *run, const Node *node, int32_t scene) {
    /* With no node the scene is paying an earlier run's debt, and has the variables of then. */
    if (!node || node->scene == scene)
        return &under_way;
    const Edge *edges = plan_edges(run->plan, node);
    for (uint32_t i = 0; i < node->edge_count; i++)
        if (edges[i].kind == EDGE_SERVES && run->plan->nodes.items[edges[i].node].scene == scene)
            return &run->nodes[edges[i].node].outcome;
    return NULL;
}

/* How the dependency ended, or NULL if it has yet to run. */
static const Outcome *find_need(const Run *run, const Call *call, int32_t scene) {
    for (const Passed *passed = call->passed; passed; passed = passed->earlier)
        if (passed->scene == play_scene(call->play, scene))
            return &passed->outcome;
    const Outcome *planned = find_planned(run, call->node, scene);
    return planned || !call->play->late ? planned : call->play->late[scene];
}

static Flow run_late(Task *task, const Call *needer, int32_t scene) {
    Arena *arena = &task->run->arena;
    Play *play = needer->play;
    if (!play->late)
        play->late = ARENA_ARRAY(arena, Outcome *, play->scenario->scene_count);
    play->late[scene] = arena_copy(arena, &under_way, sizeof under_way);
    Call call = *needer;
    call.scene = play_scene(play, scene);
    call.role = ROLE_SETUP;
    call.serves = needer->scene->name;
    call.visible = play->variables;
    call.grounds = NULL;
    call.own_debts = call.member_debts = needer->late_debts;
    call.leaves_closer = false;
    return perform_member(task, &call, play->late[scene]);
}

static Flow finish(Task *task, void *frame) {
    Member *member = frame;
    member->outcome->handed =
        scope_overlay(&task->run->arena, member->inherited, member->outcome->exports);
    member->outcome->is_lasting |=
        scene_is_only_a_name(member->call.scene) && !member->has_passing_need;
    VEC_FREE(member->needs);
    return task_return(task);
}

static void inherit(Run *run, Member *member, const Outcome *need) {
    member->inherited = scope_merge(&run->arena, member->inherited, need->handed);
    member->call.grounds = scope_merge(&run->arena, member->call.grounds, need->grounds);
    member->has_passing_need |= !need->is_lasting;
}

/* Other scenarios have ended before this one began. Returns what did not pass there, or NULL. */
static const Outcome *meet_foreign_needs(Run *run, Member *member) {
    RefList refs = member->call.scene->depends_on;
    for (size_t i = 0; member->call.node && i < refs.count; i++) {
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
    Call *call = &member->call;
    if (member->next_need == member->needs.count) {
        call->visible = scope_merge(&run->arena, call->visible, member->inherited);
        call->reuses = call->keeps = call->role == ROLE_SETUP && call->scene->extras->reuse &&
                                     !call->closer_depth &&
                                     (scene_has_check(call->scene) || !member->has_passing_need);
        task_go(task, finish);
        return row_bind(task, call, member->outcome) ? perform(task, call, member->outcome)
                                                     : FLOW_GO;
    }
    int32_t scene = member->needs.items[member->next_need];
    const Outcome *need = find_need(run, call, scene);
    if (!need)
        return run_late(task, call, scene);
    if (!status_is_success(need->status)) {
        *member->outcome = events_unmet(task, call, need);
        return task_go(task, finish);
    }
    inherit(run, member, need);
    member->next_need++;
    return FLOW_GO;
}

Flow perform_member(Task *task, const Call *call, Outcome *outcome) {
    Member *member = TASK_PUSH(task, Member, meet_next_need);
    member->call = *call;
    member->outcome = outcome;
    if (!call->scene->extras->disabled)
        scene_add_all_needs(call->play->scenario, play_index_of(call->play, call->scene),
                            &member->needs);
    const Outcome *unmet = meet_foreign_needs(task->run, member);
    if (unmet) {
        *outcome = events_unmet(task, call, unmet);
        return task_go(task, finish);
    }
    return FLOW_GO;
}
