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

typedef struct ReuseFrame {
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
} ReuseFrame;

static Flow finish(Task *task, const ReuseFrame *self) {
    if (self->fingerprint.project)
        project_release(self->fingerprint.project, true);
    store_lock_release(task->run, lock_of_building(self->owner));
    return task_return(task);
}

static Flow give_up(Task *task, ReuseFrame *self) {
    const char *reason = self->refusal ? self->refusal : task->run->halt_reason;
    *self->outcome = record_failure(task, &self->asked, reason);
    return finish(task, self);
}

static Flow rely_on_state(Task *task, const ReuseFrame *self) {
    Run *run = task->run;
    run->debts->has_met_services = true;
    *map_slot(&run->instance_memory->used, instance_key(&run->arena, self->owner)) = run;
    self->outcome->is_lasting = true;
    self->outcome->built_on = kept_built_on(&run->arena, &self->kept);
    if (self->fingerprint.project)
        data_files_watch(run, &self->kept, self->fingerprint.project);
    services_watch_kept(run, &self->asked, self->kept.id);
    store_lock_share(run, self->asked.scenario_run, lock_of_use(self->owner));
    return finish(task, self);
}

static bool store_state(Run *run, ReuseFrame *self) {
    const Outcome *outcome = self->outcome;
    Micros ttl = self->scene_run.scene->extras->reuse->ttl;
    Micros now = clock_wall();
    const SceneRun *built = &self->scene_run;
    Build build = {.fingerprint = &self->fingerprint,
                   .names = &built->usage->names,
                   .files = self->files,
                   .learnt = self->learnt,
                   .exports = outcome->exports,
                   .built_on = outcome->built_on,
                   .origin = origin_of_scene(built->scenario_run->scenario, built->scene)};
    self->kept = (KeptRow){.owner = self->owner,
                           .built_at = now,
                           .expires_at = ttl ? now + ttl : 0,
                           .build_time = loop_now(run->loop) - self->began,
                           .content = kept_content(&run->arena, run->secrets, build)};
    self->kept.holds_secret = masking_changes(run->secrets, self->kept.content) ||
                              value_has_url_password(self->kept.content);
    VEC(int64_t) ids = {0};
    for (const Debt *debt = self->debts.newest; debt; debt = debt->older)
        if (debt_is_open(debt))
            VEC_PUSH(ids, debt->row.id);
    /* After any failure of the store a debt may be missing from it, and would never be paid.
     * Nor would one in a store that was deleted. */
    bool stored = !store_error(run->store) && store_exists(store_folder(run->store)) &&
                  ledger_keep(run->store, &self->kept, ids.items, ids.count);
    VEC_FREE(ids);
    for (Debt *debt = self->debts.newest; stored && debt; debt = debt->older) {
        if (debt_is_open(debt))
            debt->row.state = DEBT_KEPT;
        if (debt->closer)
            *map_slot(&run->instance_memory->closers, debt->closer->name) = run;
    }
    *map_slot(&run->instance_memory->openers, self->owner.scene) = run;
    return stored;
}

/* Hands the debts to the lists that would have had them without `reuse`. */
static void pass_debts_on(Run *run, ReuseFrame *self) {
    VEC(Debt *) debts = {0};
    for (Debt *debt = self->debts.newest; debt; debt = debt->older)
        if (debt_is_open(debt))
            VEC_PUSH(debts, debt);
    while (debts.count) {
        Debt *debt = VEC_POP(debts);
        bool is_own = scene_run_holder(&debt->opener) == self->scene_run.scene ||
                      !self->asked.cleanup.member_debts;
        debt_file(debt, is_own ? self->asked.cleanup.own_debts : self->asked.cleanup.member_debts);
        journal_write(run, debt);
    }
    VEC_FREE(debts);
}

/* Returns whether the build has left state that may be kept. */
static bool conclude_build(Run *run, ReuseFrame *self) {
    Outcome *outcome = self->outcome;
    const char *gap = NULL;
    self->files = usage_end_files(self->scene_run.usage, outcome->status == STATUS_PASSED, &gap);
    if (gap) {
        events_notice(&run->events, true,
                      "'%s' is not kept, since not all that it reads can be seen: %s",
                      self->owner.scene, gap);
        /* No row has this id, and no later run does, so what is built on the scene is stale. */
        outcome->built_on =
            scope_set(&run->arena, outcome->built_on, instance_key(&run->arena, self->owner),
                      value_integer(&run->arena, clock_wall()));
    }
    return outcome->status == STATUS_PASSED && !gap;
}

static Flow after_build(Task *task, void *frame) {
    ReuseFrame *self = frame;
    if (conclude_build(task->run, self) && store_state(task->run, self))
        return rely_on_state(task, self);
    pass_debts_on(task->run, self);
    return finish(task, self);
}

static Flow after_plain_run(Task *task, void *frame) {
    return finish(task, frame);
}

static Flow close_stored(Task *task, ReuseFrame *self, StoredInstance instance, const char *cause) {
    Arena *arena = &task->run->arena;
    const char *notice =
        arena_format(arena, "closing %s: %s", stored_instance_describe(arena, &instance), cause);
    return retire_locked(task,
                         (Retirement){instance, &self->asked, &self->refusal, .notice = notice});
}

static void begin_record(const Run *run, ReuseFrame *self) {
    Project *project = self->fingerprint.project;
    Usage *usage = self->scene_run.usage = usage_new(project);
    usage_begin_files(usage, run->record.started_at);
    if (!self->scene_run.scene->extras->reuse->learns_inputs)
        return;
    usage->learning = learning_begin(project, self->kept.content, run->record.started_at);
    self->learnt = learning_describe(project);
}

/* Closes all that tests left up of the scene, and then runs it. */
static Flow build(Task *task, void *frame) {
    ReuseFrame *self = frame;
    if (self->refusal)
        return give_up(task, self);
    StoredInstance left;
    if (stored_instance_find_left(task->run->store, &task->run->arena, self->owner, &left))
        return close_stored(task, self, left, "the scene has to run again");
    self->began = loop_now(task->run->loop);
    if (self->scene_run.reuse.keeps) {
        self->scene_run.cleanup.own_debts = self->scene_run.cleanup.member_debts = &self->debts;
        begin_record(task->run, self);
    }
    task_go(task, self->scene_run.reuse.keeps ? after_build : after_plain_run);
    return task->run->runner->build(task, &self->scene_run, self->outcome);
}

static Flow miss(Task *task, ReuseFrame *self, const char *cause) {
    Run *run = task->run;
    self->scene_run = self->asked;
    if (self->scene_run.reuse.reuses)
        self->scene_run.reuse.miss = secrets_mask(
            run->secrets, &run->arena, arena_format(&run->arena, "not reused: %s", cause));
    task_go(task, build);
    if (!self->kept.id)
        return FLOW_GO;
    return close_stored(task, self, stored_instance_of_kept(&self->kept), cause);
}

static Flow miss_by_check(Task *task, ReuseFrame *self) {
    if (scene_run_is_cancelled(task->run, &self->asked))
        return give_up(task, self);
    return miss(task, self,
                arena_format(&task->run->arena, "its check is %s", self->outcome->root));
}

static Flow after_own_steps(Task *task, void *frame) {
    ReuseFrame *self = frame;
    Outcome *outcome = self->outcome;
    if (outcome->status != STATUS_REUSED)
        return miss_by_check(task, self);
    /* The check's own exports may name what has just been closed. */
    if (scene_leaves_resources(self->asked.scene))
        outcome->exports = scope_overlay(&task->run->arena, outcome->exports, self->exports);
    return rely_on_state(task, self);
}

static Flow close_own_steps(Task *task, void *frame) {
    ReuseFrame *self = frame;
    task_go(task, after_own_steps);
    return debts_close(task, &self->debts, self->asked.stage, NULL);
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

static Flow check_by_own_steps(Task *task, ReuseFrame *self, Micros saved) {
    SceneCleanup *cleanup = &self->scene_run.cleanup;
    cleanup->leaves_closer = cleanup->is_check = true;
    cleanup->own_debts = &self->debts;
    if (scene_leaves_resources(self->asked.scene))
        cleanup->checked = read_kept_debts(task->run, &self->kept);
    StepsOptions options = {.scene_run = &self->scene_run,
                            .prepared = self->exports,
                            .has_fallback = true,
                            .is_check = true,
                            .saves = saved};
    task_go(task, close_own_steps);
    return perform_steps(task, options, self->outcome);
}

static Flow after_check(Task *task, void *frame) {
    ReuseFrame *self = frame;
    Run *run = task->run;
    if (!status_is_success(self->outcome->status))
        return miss_by_check(task, self);
    Micros saved = self->kept.build_time - (loop_now(run->loop) - self->began);
    self->scene_run = self->asked;
    if (scene_checks_itself(self->scene_run.scene))
        return check_by_own_steps(task, self, saved);
    SceneRecord *record = record_begin(task, &self->asked);
    record->status = STATUS_REUSED;
    record->saved = saved > 0 ? saved : 0;
    *self->outcome = record_end(run, &self->asked, record);
    self->outcome->exports = self->exports;
    advise_of_exports(run, self->asked.scene, self->exports);
    return rely_on_state(task, self);
}

static Flow close_check(Task *task, void *frame) {
    ReuseFrame *self = frame;
    task_go(task, after_check);
    return debts_close(task, &self->debts, self->asked.stage, NULL);
}

static Flow check(Task *task, ReuseFrame *self) {
    Run *run = task->run;
    SceneRun *scene_run = &self->scene_run;
    int32_t scene = scene_check(self->asked.scene);
    self->began = loop_now(run->loop);
    self->exports = kept_exports(&run->arena, &self->kept);
    kept_restore_secrets(&self->kept, run->secrets);
    masking_learn_secrets(run->secrets, self->asked.scenario_run->scenario, self->exports);
    self->outcome->status = STATUS_PASSED;
    task_go(task, close_check);
    if (scene == NO_SCENE)
        return FLOW_GO;
    *scene_run = self->asked;
    scene_run->scene = scenario_run_scene(scene_run->scenario_run, scene);
    scene_run->role = ROLE_CHECK;
    scene_run->serves = self->owner.scene;
    scene_run->visible = scope_overlay(&run->arena, scene_run->visible, self->exports);
    scene_run->tolerated = scene_run->cleanup.leaves_closer = scene_run->cleanup.is_check = true;
    scene_run->reuse.reuses = scene_run->reuse.keeps = false;
    scene_run->cleanup.own_debts = &self->debts;
    return task_perform(task, scene_run, self->outcome);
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

static Flow leave_to_closer(Task *task, ReuseFrame *self) {
    SceneRecord *record = record_begin(task, &self->asked);
    record->status = STATUS_REUSED;
    record->reason = "it is open from an earlier run, and is needed only to be closed";
    *self->outcome = record_end(task->run, &self->asked, record);
    return finish(task, self);
}

static Flow examine(Task *task, void *frame) {
    ReuseFrame *self = frame;
    Run *run = task->run;
    const SceneRun *asked = &self->asked;
    if (self->refusal)
        return give_up(task, self);
    ReuseContext now = {asked->scenario_run->scenario,
                        asked->scene,
                        asked->scenario_run->vars,
                        find_counted_variables(run, asked),
                        asked->visible,
                        asked->reuse.built_on,
                        false,
                        store_folder(run->store)};
    if (asked->reuse.keeps)
        self->fingerprint = fingerprint_take(&run->arena, &now);
    for (size_t i = 0; i < self->fingerprint.warnings.count; i++)
        events_notice(&run->events, true, "%s", self->fingerprint.warnings.items[i]->text);
    StoredInstance left;
    bool is_kept = ledger_find_kept(run->store, &run->arena, self->owner, &self->kept);
    if ((is_kept || stored_instance_find_left(run->store, &run->arena, self->owner, &left)) &&
        opens_only_to_be_closed(run, asked))
        return leave_to_closer(task, self);
    if (!is_kept) {
        const char *cause =
            map_get(&run->instance_memory->misses, instance_key(&run->arena, self->owner));
        return miss(task, self, cause ? cause : "nothing was kept");
    }
    if (!asked->reuse.reuses)
        return miss(task, self, "the scene has to run again");
    const char *cause = run->options->fresh
                            ? "--fresh"
                            : kept_find_staleness(run->store, &self->kept, &self->fingerprint);
    cause = cause ? cause : self->member_trouble;
    return cause ? miss(task, self, cause) : check(task, self);
}

/* The run that held the lock may have died in the middle of building or closing this state. */
static Flow after_lock(Task *task, void *frame) {
    ReuseFrame *self = frame;
    if (self->refusal) {
        *self->outcome = record_failure(task, &self->asked, self->refusal);
        return task_return(task);
    }
    task_go(task, examine);
    return recover_dead_runs(task, &self->asked, &self->refusal);
}

static Flow take_lock(Task *task, void *frame) {
    ReuseFrame *self = frame;
    task_go(task, after_lock);
    return store_lock_wait_to_build(task, self->owner, &self->asked, &self->refusal);
}

Flow perform_with_stored_state(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    ReuseFrame *self = TASK_PUSH(task, ReuseFrame, take_lock);
    self->asked = *scene_run;
    self->asked.usage = self->frame.usage = NULL;
    self->outcome = outcome;
    self->owner = owner_of(&task->run->arena, scene_run->scenario_run->scenario, scene_run->scene);
    return bring_up_shared_members(task, &self->asked, &self->member_trouble);
}
