#include "run/reuse/reuse.h"

#include "base/url_password.h"
#include "plan/needs.h"
#include "run/acts/variable_advice.h"
#include "run/closing/by_hand.h"
#include "run/closing/close.h"
#include "run/closing/recover.h"
#include "run/closing/retire.h"
#include "run/core/masking.h"
#include "run/core/nodes.h"
#include "run/open/store_lock.h"
#include "run/records/scene_record.h"
#include "run/records/services.h"
#include "run/reuse/kept.h"
#include "run/reuse/shared_members.h"
#include "run/scene/steps.h"

/* Tests write to files that set-up names, such as a database. Such a file is no input: it is found
 * at the end of the run, by having changed since the run came to rely on the state. */
typedef struct ReliedOn {
    const struct ReliedOn *older;
    Run *run;
    KeptRow kept;
    Project *project;
} ReliedOn;

/* Notes kept state that the run relies on from now on. */
static void data_files_watch(Run *run, const KeptRow *kept, Project *project) {
    ReliedOn state = {run->relied_on, run, *kept, project};
    run->relied_on = arena_copy(&run->arena, &state, sizeof state);
}

/* The change may have been a person's, so the guess is shown. */
static void announce(void *context, const FileFact *fact) {
    const ReliedOn *state = context;
    if (*fact->state)
        events_notice(
            &state->run->events, false,
            "'%s' changed during the run and git does not track it, so it no longer counts "
            "for '%s'; list it in reuse.inputs if it should",
            fact_name(&state->run->arena, state->project->folder, fact), state->kept.owner.scene);
}

void reuse_settle_data_files(Run *run) {
    for (const ReliedOn *state = run->relied_on; state; state = state->older) {
        const Value *files =
            facts_drop_data(state->project, kept_files(&state->kept), announce, (void *)state);
        project_release(state->project, true);
        if (files)
            kept_replace_files(run->store, &run->arena, &state->kept, files);
    }
}

typedef struct ReuseRun {
    Frame frame;
    SceneRun asked;
    SceneRun scene_run; /* of the check or the build */
    Outcome *outcome;
    Owner owner;
    const char *refusal;
    const char *member_trouble; /* from bring_up_shared_members */
    KeptRow kept;               /* its id is 0 if there is none */
    Fingerprint fingerprint;
    const Value *learnt;
    const Value *files;   /* that the build used */
    const Scope *exports; /* restored */
    Micros began;
    DebtList debts; /* of the check, and later of the build */
} ReuseRun;

static Flow finish(Task *task, const ReuseRun *reuse_run) {
    if (reuse_run->fingerprint.project)
        project_release(reuse_run->fingerprint.project, true);
    store_lock_release(task->run, lock_of_building(reuse_run->owner));
    return task_return(task);
}

static Flow give_up(Task *task, ReuseRun *reuse_run) {
    const char *reason = reuse_run->refusal ? reuse_run->refusal : task->run->halt_reason;
    *reuse_run->outcome = record_failure(task, &reuse_run->asked, reason);
    return finish(task, reuse_run);
}

static Flow rely_on_state(Task *task, const ReuseRun *reuse_run) {
    Run *run = task->run;
    run->debts->has_met_services = true;
    *map_slot(&run->instance_memory->used, instance_key(&run->arena, reuse_run->owner)) = run;
    reuse_run->outcome->is_lasting = true;
    reuse_run->outcome->built_on = kept_built_on(&run->arena, &reuse_run->kept);
    if (reuse_run->fingerprint.project)
        data_files_watch(run, &reuse_run->kept, reuse_run->fingerprint.project);
    services_watch_kept(run, &reuse_run->asked, reuse_run->kept.id);
    store_lock_share(run, reuse_run->asked.scenario_run, lock_of_use(reuse_run->owner));
    return finish(task, reuse_run);
}

static bool store_state(Run *run, ReuseRun *reuse_run) {
    const Outcome *outcome = reuse_run->outcome;
    Micros ttl = reuse_run->scene_run.scene->extras->reuse->ttl;
    Micros now = clock_wall();
    const SceneRun *built = &reuse_run->scene_run;
    Build build = {.fingerprint = &reuse_run->fingerprint,
                   .names = &built->usage->names,
                   .files = reuse_run->files,
                   .learnt = reuse_run->learnt,
                   .exports = outcome->exports,
                   .built_on = outcome->built_on,
                   .origin = origin_of_scene(built->scenario_run->scenario, built->scene)};
    reuse_run->kept = (KeptRow){.owner = reuse_run->owner,
                                .built_at = now,
                                .expires_at = ttl ? now + ttl : 0,
                                .build_time = loop_now(run->loop) - reuse_run->began,
                                .content = kept_content(&run->arena, run->secrets, build)};
    reuse_run->kept.holds_secret = masking_changes(run->secrets, reuse_run->kept.content) ||
                                   value_has_url_password(reuse_run->kept.content);
    VEC(int64_t) ids = {0};
    for (const Debt *debt = reuse_run->debts.newest; debt; debt = debt->older)
        if (debt_is_open(debt))
            VEC_PUSH(ids, debt->row.id);
    /* After any failure of the store a debt may be missing from it, and would never be paid.
     * Nor would one in a store that was deleted. */
    bool stored = !store_error(run->store) && store_exists(store_folder(run->store)) &&
                  ledger_keep(run->store, &reuse_run->kept, ids.items, ids.count);
    VEC_FREE(ids);
    for (Debt *debt = reuse_run->debts.newest; stored && debt; debt = debt->older) {
        if (debt_is_open(debt))
            debt->row.state = DEBT_KEPT;
        if (debt->closer)
            *map_slot(&run->instance_memory->closers, debt->closer->name) = run;
    }
    *map_slot(&run->instance_memory->openers, reuse_run->owner.scene) = run;
    return stored;
}

/* Hands the debts to the lists that would have had them without `reuse`. */
static void pass_debts_on(Run *run, ReuseRun *reuse_run) {
    VEC(Debt *) debts = {0};
    for (Debt *debt = reuse_run->debts.newest; debt; debt = debt->older)
        if (debt_is_open(debt))
            VEC_PUSH(debts, debt);
    while (debts.count) {
        Debt *debt = VEC_POP(debts);
        bool is_own = scene_run_holder(&debt->opener) == reuse_run->scene_run.scene ||
                      !reuse_run->asked.cleanup.member_debts;
        debt_file(debt, is_own ? reuse_run->asked.cleanup.own_debts
                               : reuse_run->asked.cleanup.member_debts);
        journal_write(run, debt);
    }
    VEC_FREE(debts);
}

/* Returns whether the build has left state that may be kept. */
static bool conclude_build(Run *run, ReuseRun *reuse_run) {
    Outcome *outcome = reuse_run->outcome;
    const char *gap = NULL;
    reuse_run->files =
        usage_end_files(reuse_run->scene_run.usage, outcome->status == STATUS_PASSED, &gap);
    if (gap) {
        events_notice(&run->events, true,
                      "'%s' is not kept, since not all that it reads can be seen: %s",
                      reuse_run->owner.scene, gap);
        /* No row has this id, and no later run does, so what is built on the scene is stale. */
        outcome->built_on =
            scope_set(&run->arena, outcome->built_on, instance_key(&run->arena, reuse_run->owner),
                      value_integer(&run->arena, clock_wall()));
    }
    return outcome->status == STATUS_PASSED && !gap;
}

static Flow after_build(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    if (conclude_build(task->run, reuse_run) && store_state(task->run, reuse_run))
        return rely_on_state(task, reuse_run);
    pass_debts_on(task->run, reuse_run);
    return finish(task, reuse_run);
}

static Flow after_plain_run(Task *task, void *frame) {
    return finish(task, frame);
}

static Flow close_stored(Task *task, ReuseRun *reuse_run, StoredInstance instance,
                         const char *cause) {
    Arena *arena = &task->run->arena;
    const char *notice =
        arena_format(arena, "closing %s: %s", stored_instance_describe(arena, &instance), cause);
    return retire_locked(
        task, (Retirement){instance, &reuse_run->asked, &reuse_run->refusal, .notice = notice});
}

static void begin_record(const Run *run, ReuseRun *reuse_run) {
    Project *project = reuse_run->fingerprint.project;
    Usage *usage = reuse_run->scene_run.usage = usage_new(project);
    usage_begin_files(usage, run->record.started_at);
    if (!reuse_run->scene_run.scene->extras->reuse->learns_inputs)
        return;
    usage->learning = learning_begin(project, reuse_run->kept.content, run->record.started_at);
    reuse_run->learnt = learning_describe(project);
}

/* Closes all that tests left up of the scene, and then runs it. */
static Flow build(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    if (reuse_run->refusal)
        return give_up(task, reuse_run);
    StoredInstance left;
    if (stored_instance_find_left(task->run->store, &task->run->arena, reuse_run->owner, &left))
        return close_stored(task, reuse_run, left, "the scene has to run again");
    reuse_run->began = loop_now(task->run->loop);
    if (reuse_run->scene_run.reuse.keeps) {
        reuse_run->scene_run.cleanup.own_debts = reuse_run->scene_run.cleanup.member_debts =
            &reuse_run->debts;
        begin_record(task->run, reuse_run);
    }
    task_go(task, reuse_run->scene_run.reuse.keeps ? after_build : after_plain_run);
    return task->run->runner->build(task, &reuse_run->scene_run, reuse_run->outcome);
}

static Flow miss(Task *task, ReuseRun *reuse_run, const char *cause) {
    Run *run = task->run;
    reuse_run->scene_run = reuse_run->asked;
    if (reuse_run->scene_run.reuse.reuses)
        reuse_run->scene_run.reuse.miss = secrets_mask(
            run->secrets, &run->arena, arena_format(&run->arena, "not reused: %s", cause));
    task_go(task, build);
    if (!reuse_run->kept.id)
        return FLOW_GO;
    return close_stored(task, reuse_run, stored_instance_of_kept(&reuse_run->kept), cause);
}

static Flow miss_by_check(Task *task, ReuseRun *reuse_run) {
    if (scene_run_is_cancelled(task->run, &reuse_run->asked))
        return give_up(task, reuse_run);
    return miss(task, reuse_run,
                arena_format(&task->run->arena, "its check is %s", reuse_run->outcome->root));
}

static Flow after_own_steps(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    Outcome *outcome = reuse_run->outcome;
    if (outcome->status != STATUS_REUSED)
        return miss_by_check(task, reuse_run);
    /* The check's own exports may name what has just been closed. */
    if (scene_leaves_resources(reuse_run->asked.scene))
        outcome->exports = scope_overlay(&task->run->arena, outcome->exports, reuse_run->exports);
    return rely_on_state(task, reuse_run);
}

static Flow close_own_steps(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    task_go(task, after_own_steps);
    return debts_close(task, &reuse_run->debts, reuse_run->asked.stage, NULL);
}

static const DebtList *read_kept_debts(Run *run, const KeptRow *kept) {
    DebtList *list = ARENA_NEW(&run->arena, DebtList);
    DebtRows rows = ledger_debts_of_kept(run->store, &run->arena, kept->id);
    for (size_t i = 0; i < rows.count; i++) {
        Debt *debt = journal_restore(run, &rows.items[i], NULL);
        if (debt)
            debt_file(debt, list);
    }
    VEC_FREE(rows);
    return list;
}

static Flow check_by_own_steps(Task *task, ReuseRun *reuse_run, Micros saved) {
    SceneCleanup *cleanup = &reuse_run->scene_run.cleanup;
    cleanup->leaves_closer = cleanup->is_check = true;
    cleanup->own_debts = &reuse_run->debts;
    if (scene_leaves_resources(reuse_run->asked.scene))
        cleanup->checked = read_kept_debts(task->run, &reuse_run->kept);
    Attempt attempt = {.scene_run = &reuse_run->scene_run,
                       .prepared = reuse_run->exports,
                       .has_fallback = true,
                       .is_check = true,
                       .saves = saved};
    task_go(task, close_own_steps);
    return perform_steps(task, attempt, reuse_run->outcome);
}

static Flow after_check(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    Run *run = task->run;
    if (!status_is_success(reuse_run->outcome->status))
        return miss_by_check(task, reuse_run);
    Micros saved = reuse_run->kept.build_time - (loop_now(run->loop) - reuse_run->began);
    reuse_run->scene_run = reuse_run->asked;
    if (scene_checks_itself(reuse_run->scene_run.scene))
        return check_by_own_steps(task, reuse_run, saved);
    SceneRecord *record = record_begin(task, &reuse_run->asked);
    record->status = STATUS_REUSED;
    record->saved = saved > 0 ? saved : 0;
    *reuse_run->outcome = record_end(run, &reuse_run->asked, record);
    reuse_run->outcome->exports = reuse_run->exports;
    advise_of_exports(run, reuse_run->asked.scene, reuse_run->exports);
    return rely_on_state(task, reuse_run);
}

static Flow close_check(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    task_go(task, after_check);
    return debts_close(task, &reuse_run->debts, reuse_run->asked.stage, NULL);
}

static Flow check(Task *task, ReuseRun *reuse_run) {
    Run *run = task->run;
    SceneRun *scene_run = &reuse_run->scene_run;
    int32_t scene = scene_check(reuse_run->asked.scene);
    reuse_run->began = loop_now(run->loop);
    reuse_run->exports = kept_exports(&run->arena, &reuse_run->kept);
    kept_restore_secrets(&reuse_run->kept, run->secrets);
    masking_learn_secrets(run->secrets, reuse_run->asked.scenario_run->scenario,
                          reuse_run->exports);
    reuse_run->outcome->status = STATUS_PASSED;
    task_go(task, close_check);
    if (scene == NO_SCENE)
        return FLOW_GO;
    *scene_run = reuse_run->asked;
    scene_run->scene = scenario_run_scene(scene_run->scenario_run, scene);
    scene_run->role = ROLE_CHECK;
    scene_run->serves = reuse_run->owner.scene;
    scene_run->visible = scope_overlay(&run->arena, scene_run->visible, reuse_run->exports);
    scene_run->tolerated = scene_run->cleanup.leaves_closer = scene_run->cleanup.is_check = true;
    scene_run->reuse.reuses = scene_run->reuse.keeps = false;
    scene_run->cleanup.own_debts = &reuse_run->debts;
    return task_perform(task, scene_run, reuse_run->outcome);
}

/* The variables that count even if the build does not use them, since a program may read any. A
 * hook's export may differ in each run, as a port does, so a check decides about those.
 *
 * A test runs after the before_all hooks, but set-up runs before them unless it depends on one.
 * What --scene keeps is for a later run to take over as set-up, so it is compared as that run will.
 */
static const Scope *find_counted_variables(Run *run, const SceneRun *scene_run) {
    const ScenarioRun *scenario_run = scene_run->scenario_run;
    if (scene_has_check(scene_run->scene))
        return scenario_run->vars;
    if (scene_run->role != ROLE_TEST)
        return scenario_run->variables;
    const Value *inherited = scope_to_map(&run->arena, node_inherit(run, scene_run->node).lasting);
    for (size_t i = 0; i < inherited->length; i++)
        if (scope_get(scenario_run->variables, value_key_at(inherited, i)->text) ==
            value_at(inherited, i))
            return scenario_run->variables;
    return scenario_run->vars;
}

static Flow leave_to_closer(Task *task, ReuseRun *reuse_run) {
    SceneRecord *record = record_begin(task, &reuse_run->asked);
    record->status = STATUS_REUSED;
    record->reason = "it is open from an earlier run, and is needed only to be closed";
    *reuse_run->outcome = record_end(task->run, &reuse_run->asked, record);
    return finish(task, reuse_run);
}

static Flow examine(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    Run *run = task->run;
    const SceneRun *asked = &reuse_run->asked;
    if (reuse_run->refusal)
        return give_up(task, reuse_run);
    ReuseContext now = {asked->scenario_run->scenario,
                        asked->scene,
                        asked->scenario_run->vars,
                        find_counted_variables(run, asked),
                        asked->visible,
                        asked->reuse.built_on,
                        false,
                        store_folder(run->store)};
    if (asked->reuse.keeps)
        reuse_run->fingerprint = fingerprint_take(&run->arena, &now);
    for (size_t i = 0; i < reuse_run->fingerprint.warnings.count; i++)
        events_notice(&run->events, true, "%s", reuse_run->fingerprint.warnings.items[i]->text);
    StoredInstance left;
    bool is_kept = ledger_find_kept(run->store, &run->arena, reuse_run->owner, &reuse_run->kept);
    if ((is_kept || stored_instance_find_left(run->store, &run->arena, reuse_run->owner, &left)) &&
        opens_only_to_be_closed(run, asked))
        return leave_to_closer(task, reuse_run);
    if (!is_kept) {
        const char *cause =
            map_get(&run->instance_memory->misses, instance_key(&run->arena, reuse_run->owner));
        return miss(task, reuse_run, cause ? cause : "nothing was kept");
    }
    if (!asked->reuse.reuses)
        return miss(task, reuse_run, "the scene has to run again");
    const char *cause = run->options->fresh ? "--fresh"
                                            : kept_find_staleness(run->store, &reuse_run->kept,
                                                                  &reuse_run->fingerprint);
    cause = cause ? cause : reuse_run->member_trouble;
    return cause ? miss(task, reuse_run, cause) : check(task, reuse_run);
}

/* The run that held the lock may have died in the middle of building or closing this state. */
static Flow after_lock(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    if (reuse_run->refusal) {
        *reuse_run->outcome = record_failure(task, &reuse_run->asked, reuse_run->refusal);
        return task_return(task);
    }
    task_go(task, examine);
    return recover_dead_runs(task, &reuse_run->asked, &reuse_run->refusal);
}

static Flow take_lock(Task *task, void *frame) {
    ReuseRun *reuse_run = frame;
    task_go(task, after_lock);
    return store_lock_wait_to_build(task, reuse_run->owner, &reuse_run->asked, &reuse_run->refusal);
}

Flow perform_with_stored_state(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    ReuseRun *reuse_run = TASK_PUSH(task, ReuseRun, take_lock);
    reuse_run->asked = *scene_run;
    reuse_run->asked.usage = reuse_run->frame.usage = NULL;
    reuse_run->outcome = outcome;
    reuse_run->owner =
        owner_of(&task->run->arena, scene_run->scenario_run->scenario, scene_run->scene);
    return bring_up_shared_members(task, &reuse_run->asked, &reuse_run->member_trouble);
}
