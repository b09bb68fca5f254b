/* Tries a scene's chains in turn. */
#include "run/scene/perform.h"

#include "plan/needs.h"
#include "run/events.h"

typedef struct Performance {
    Frame frame;
    Call call;
    Outcome *outcome;
    size_t chain, member; /* the next of each */
    const Scope *prepared;
    const Passed *passed;
    Call member_call;
    Outcome member_outcome;
} Performance;

static Flow run_next_member(Task *task, void *frame);

static const RefList *current_chain(const Performance *performance) {
    return &performance->call.scene->extras->chains[performance->chain];
}

static bool has_fallback(const Task *task, const Performance *performance) {
    return performance->chain + 1 < performance->call.scene->extras->chain_count &&
           !call_is_cancelled(task->run, &performance->call);
}

static Flow try_next_chain(Task *task, Performance *performance) {
    performance->chain++;
    performance->member = 0;
    performance->prepared = NULL;
    performance->passed = performance->call.passed;
    return task_go(task, run_next_member);
}

/* Records the scene as failed, where the attempt that ended it was not its own. */
static Flow fail(Task *task, Performance *performance, const char *reason) {
    SceneRecord *record = events_begin_scene(task, &performance->call);
    record->status = STATUS_FAILED;
    record->chain = (int64_t)performance->chain + 1;
    record->reason =
        call_is_cancelled(task->run, &performance->call) ? task->run->halt_reason : reason;
    *performance->outcome = events_end_scene(task->run, &performance->call, record);
    return task_return(task);
}

static Flow after_steps(Task *task, void *frame) {
    Performance *performance = frame;
    if (performance->outcome->status == STATUS_FAILED && has_fallback(task, performance))
        return try_next_chain(task, performance);
    return task_return(task);
}

static Flow after_member(Task *task, void *frame) {
    Performance *performance = frame;
    Arena *arena = &task->run->arena;
    const Outcome *outcome = &performance->member_outcome;
    if (status_is_success(outcome->status)) {
        Passed passed = {performance->passed, performance->member_call.scene, *outcome};
        performance->passed = arena_copy(arena, &passed, sizeof passed);
        performance->prepared = scope_overlay(arena, performance->prepared, outcome->exports);
        performance->call.grounds = scope_merge(arena, performance->call.grounds, outcome->grounds);
        return task_go(task, run_next_member);
    }
    if (has_fallback(task, performance))
        return try_next_chain(task, performance);
    return fail(task, performance,
                arena_format(arena, "no chain prepared it; the last needs %s", outcome->root));
}

static Flow run_next_member(Task *task, void *frame) {
    Performance *performance = frame;
    const Call *call = &performance->call;
    if (call_is_cancelled(task->run, call))
        return fail(task, performance, NULL);
    if (performance->member == current_chain(performance)->count) {
        task_go(task, after_steps);
        Attempt attempt = {.call = call,
                           .prepared = performance->prepared,
                           .chain = (int)performance->chain + 1,
                           .has_fallback = has_fallback(task, performance)};
        return perform_steps(task, attempt, performance->outcome);
    }
    Call *member = &performance->member_call;
    *member = *call;
    member->scene =
        play_scene(call->play, current_chain(performance)->items[performance->member++].scene);
    member->role = ROLE_MEMBER;
    member->serves = call->scene->name;
    member->visible = scope_overlay(&task->run->arena, call->visible, performance->prepared);
    member->passed = performance->passed;
    member->tolerated = true;
    member->reuses = member->keeps = false;
    member->miss = NULL;
    member->own_debts = call->member_debts;
    /* A closer's chain may log in again to log out; that must not owe the closer for ever. */
    member->leaves_closer = call->closer_depth > 1 ||
                            (call->role == ROLE_CLOSER &&
                             scene_closer(member->scene) == play_index_of(call->play, call->scene));
    task_go(task, after_member);
    return perform_member(task, member, &performance->member_outcome);
}

Flow perform(Task *task, const Call *call, Outcome *outcome) {
    const SceneExtras *extras = call->scene->extras;
    if (extras->disabled) {
        *outcome = events_skip(task, call, "disabled");
        return FLOW_GO;
    }
    bool may_be_kept = extras->reuse || map_get(&task->run->kept_scenes, call->scene->name);
    /* Closers and checks run under the lock of the state that they serve. */
    if (may_be_kept && !call->closer_depth && call->role != ROLE_CHECK)
        return perform_with_kept_state(task, call, outcome);
    return perform_anew(task, call, outcome);
}

Flow perform_anew(Task *task, const Call *call, Outcome *outcome) {
    if (!call->scene->extras->chain_count || call->play->mode == MODE_PASSTHROUGH)
        return perform_steps(task, (Attempt){.call = call}, outcome);
    Performance *performance = TASK_PUSH(task, Performance, run_next_member);
    performance->call = *call;
    performance->outcome = outcome;
    performance->passed = call->passed;
    return FLOW_GO;
}
