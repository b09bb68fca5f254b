/* Runs a scene that has kept state or may get some: reuses it, or closes it and builds anew. */
#include "plan/needs.h"
#include "run/cleanup/debt.h"
#include "run/cleanup/journal.h"
#include "run/events.h"
#include "run/masking.h"
#include "run/reuse/kept.h"
#include "run/reuse/store_lock.h"
#include "run/scene/perform.h"
#include "run/settle.h"

typedef struct Keeper {
    Frame frame;
    const Call *asked;
    Call call; /* of the check or the build */
    Outcome *outcome;
    Owner owner;
    const char *refusal;
    KeptRow kept; /* its id is 0 if there is none */
    Facts facts;
    const Scope *exports; /* restored */
    Micros began;
    DebtList debts; /* of the check, and later of the build */
} Keeper;

static Flow finish(Task *task, const Keeper *keeper) {
    claim_release(task->run, lock_of_building(keeper->owner));
    return task_return(task);
}

static void record_refusal(Task *task, const Keeper *keeper) {
    SceneRecord *record = events_begin_scene(task, keeper->asked);
    record->status = STATUS_FAILED;
    record->reason = keeper->refusal;
    *keeper->outcome = events_end_scene(task->run, keeper->asked, record);
}

static Flow give_up(Task *task, Keeper *keeper) {
    keeper->refusal = keeper->refusal ? keeper->refusal : task->run->halt_reason;
    record_refusal(task, keeper);
    return finish(task, keeper);
}

static Flow rely_on_state(Task *task, const Keeper *keeper) {
    Run *run = task->run;
    keeper->outcome->is_lasting = true;
    keeper->outcome->grounds = kept_grounds(&run->arena, &keeper->kept);
    claim_use(run, keeper->asked->play, lock_of_use(keeper->owner));
    return finish(task, keeper);
}

static bool store_state(Run *run, Keeper *keeper) {
    const Outcome *outcome = keeper->outcome;
    Micros ttl = keeper->call.scene->extras->reuse->ttl;
    Micros now = clock_wall();
    keeper->kept = (KeptRow){
        .owner = keeper->owner,
        .built_at = now,
        .expires_at = ttl ? now + ttl : 0,
        .build_time = loop_now(run->loop) - keeper->began,
        .content = kept_content(&run->arena, keeper->facts, outcome->exports, outcome->grounds)};
    keeper->kept.holds_secret = journal_is_secret(run, keeper->kept.content);
    VEC(int64_t) ids = {0};
    for (const Debt *debt = keeper->debts.newest; debt; debt = debt->older)
        VEC_PUSH(ids, debt->row.id);
    /* After any failure of the store a debt may be missing from it, and would never be paid.
     * Nor would one in a store that was deleted. */
    bool stored = !store_error(run->store) && store_exists(store_folder(run->store)) &&
                  ledger_keep(run->store, &keeper->kept, ids.items, ids.count);
    VEC_FREE(ids);
    for (Debt *debt = keeper->debts.newest; stored && debt; debt = debt->older)
        debt->row.state = DEBT_KEPT;
    *map_slot(&run->kept_scenes, keeper->owner.scene) = run;
    return stored;
}

/* Hands the debts to the lists that would have had them without `reuse`. */
static void pass_debts_on(Run *run, Keeper *keeper) {
    VEC(Debt *) debts = {0};
    for (Debt *debt = keeper->debts.newest; debt; debt = debt->older)
        VEC_PUSH(debts, debt);
    while (debts.count) {
        Debt *debt = VEC_POP(debts);
        bool is_own = debt->opener.scene == keeper->call.scene;
        debt_file(debt, is_own ? keeper->asked->own_debts : keeper->asked->member_debts);
        journal_write(run, debt);
    }
    VEC_FREE(debts);
}

static Flow after_build(Task *task, void *frame) {
    Keeper *keeper = frame;
    if (keeper->outcome->status == STATUS_PASSED && store_state(task->run, keeper))
        return rely_on_state(task, keeper);
    pass_debts_on(task->run, keeper);
    return finish(task, keeper);
}

static Flow after_plain_run(Task *task, void *frame) {
    return finish(task, frame);
}

static Flow build(Task *task, void *frame) {
    Keeper *keeper = frame;
    if (keeper->refusal)
        return give_up(task, keeper);
    claim_release(task->run, lock_of_use(keeper->owner));
    keeper->began = loop_now(task->run->loop);
    if (keeper->call.keeps)
        keeper->call.own_debts = keeper->call.member_debts = &keeper->debts;
    task_go(task, keeper->call.keeps ? after_build : after_plain_run);
    return perform_anew(task, &keeper->call, keeper->outcome);
}

static Flow miss(Task *task, Keeper *keeper, const char *cause) {
    Run *run = task->run;
    keeper->call = *keeper->asked;
    if (keeper->call.reuses)
        keeper->call.miss = secrets_mask(run->secrets, &run->arena,
                                         arena_format(&run->arena, "not reused: %s", cause));
    task_go(task, build);
    if (!keeper->kept.id)
        return FLOW_GO;
    events_notice(run, false, "closing the kept state of '%s': %s", keeper->owner.scene, cause);
    return retire_kept(task, keeper->asked, &keeper->kept, &keeper->refusal);
}

static Flow miss_by_check(Task *task, Keeper *keeper) {
    if (call_is_cancelled(task->run, keeper->asked))
        return give_up(task, keeper);
    return miss(task, keeper,
                arena_format(&task->run->arena, "its check is %s", keeper->outcome->root));
}

static Flow after_own_steps(Task *task, void *frame) {
    Keeper *keeper = frame;
    return keeper->outcome->status == STATUS_REUSED ? rely_on_state(task, keeper)
                                                    : miss_by_check(task, keeper);
}

static Flow after_check(Task *task, void *frame) {
    Keeper *keeper = frame;
    Run *run = task->run;
    if (!status_is_success(keeper->outcome->status))
        return miss_by_check(task, keeper);
    Micros saved = keeper->kept.build_time - (loop_now(run->loop) - keeper->began);
    keeper->call = *keeper->asked;
    if (scene_checks_itself(keeper->call.scene)) {
        Attempt attempt = {.call = &keeper->call,
                           .prepared = keeper->exports,
                           .has_fallback = true,
                           .is_check = true,
                           .saves = saved};
        keeper->call.leaves_closer = true;
        task_go(task, after_own_steps);
        return perform_steps(task, attempt, keeper->outcome);
    }
    SceneRecord *record = events_begin_scene(task, keeper->asked);
    record->status = STATUS_REUSED;
    record->saved = saved > 0 ? saved : 0;
    *keeper->outcome = events_end_scene(run, keeper->asked, record);
    keeper->outcome->exports = keeper->exports;
    return rely_on_state(task, keeper);
}

static Flow close_check(Task *task, void *frame) {
    Keeper *keeper = frame;
    task_go(task, after_check);
    return debts_close(task, &keeper->debts, keeper->asked->stage, NULL);
}

static Flow check(Task *task, Keeper *keeper) {
    Run *run = task->run;
    Call *call = &keeper->call;
    int32_t scene = scene_check(keeper->asked->scene);
    keeper->began = loop_now(run->loop);
    keeper->exports = kept_exports(&run->arena, &keeper->kept);
    masking_learn_secrets(run, keeper->asked->play, keeper->exports);
    keeper->outcome->status = STATUS_PASSED;
    task_go(task, close_check);
    if (scene == NO_SCENE)
        return FLOW_GO;
    *call = *keeper->asked;
    call->scene = play_scene(call->play, scene);
    call->role = ROLE_CHECK;
    call->serves = keeper->owner.scene;
    call->visible = scope_overlay(&run->arena, call->visible, keeper->exports);
    call->tolerated = call->leaves_closer = true;
    call->reuses = call->keeps = false;
    call->own_debts = &keeper->debts;
    return perform(task, call, keeper->outcome);
}

static Flow examine(Task *task, void *frame) {
    Keeper *keeper = frame;
    Run *run = task->run;
    const Call *asked = keeper->asked;
    if (keeper->refusal)
        return give_up(task, keeper);
    Circumstances now = {asked->play->scenario,
                         asked->scene,
                         asked->play->vars,
                         asked->play->variables,
                         asked->visible,
                         asked->grounds,
                         false};
    if (asked->keeps)
        keeper->facts = facts_gather(&run->arena, &now);
    if (keeper->facts.unmatched)
        events_notice(run, true, "the input '%s' of '%s' matches no file", keeper->facts.unmatched,
                      keeper->owner.scene);
    if (!ledger_find_kept(run->store, &run->arena, keeper->owner, &keeper->kept)) {
        const char *cause = map_get(&run->misses, kept_key(&run->arena, keeper->owner));
        return miss(task, keeper, cause ? cause : "nothing was kept");
    }
    if (!asked->reuses)
        return miss(task, keeper, "the scene has to run again");
    const char *cause =
        run->options->fresh
            ? "--fresh"
            : kept_find_staleness(&run->arena, run->store, &keeper->kept, &now, keeper->facts);
    return cause ? miss(task, keeper, cause) : check(task, keeper);
}

/* The run that held the lock may have died in the middle of building or closing this state. */
static Flow after_claim(Task *task, void *frame) {
    Keeper *keeper = frame;
    if (keeper->refusal) {
        record_refusal(task, keeper);
        return task_return(task);
    }
    task_go(task, examine);
    return recover_dead_runs(task, keeper->asked, &keeper->refusal);
}

Flow perform_with_kept_state(Task *task, const Call *call, Outcome *outcome) {
    Keeper *keeper = TASK_PUSH(task, Keeper, after_claim);
    keeper->asked = call;
    keeper->outcome = outcome;
    keeper->owner = owner_of(call->play->scenario, call->scene);
    const char *purpose = arena_format(&task->run->arena, "is preparing '%s'", call->scene->name);
    return claim_wait(task,
                      (Claim){lock_of_building(keeper->owner), call, purpose, &keeper->refusal});
}
