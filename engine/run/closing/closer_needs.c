#include "run/closing/closer_needs.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/open/closer_pack.h"
#include "run/open/debt.h"
#include "run/open/stored.h"
#include "run/records/scene_record.h"

typedef struct BringUp {
    Frame frame;
    const Debt *debt;
    SceneRun *closer;
    NeedPath path; /* a mark means that something which the scene needs is open anew */
    Map seen;      /* by name: the scene if it is open anew, else the frame */
    SceneRun need;
    Outcome outcome;
    bool is_anew;         /* of `need` */
    VEC(Debt *) cleanups; /* of the fixtures that this walk has set up */
    size_t filed_cleanups;
} BringUp;

static Flow walk(Task *task, void *frame);

/* What the opener captured still describes the instance. So does the export of a dependency that
 * opened nothing, such as a generated name, unless it is a credential, which may have expired. */
static void take_exports(Run *run, BringUp *self, const Scope *exports, bool is_anew) {
    const Value *all = scope_to_map(&run->arena, exports);
    for (size_t i = 0; i < all->length; i++) {
        const char *name = value_key_at(all, i)->text;
        const Scope **visible = &self->closer->visible;
        if (!scope_get(self->debt->captured, name) &&
            (is_anew || text_names_credential(name) || !scope_get(*visible, name)))
            *visible = scope_set(&run->arena, *visible, name, value_at(all, i));
    }
}

static void leave(BringUp *self, const Scene *scene, bool is_anew) {
    *map_slot(&self->seen, scene->name) = is_anew ? (void *)scene : self;
    VEC_LAST(self->path).is_marked |= is_anew;
}

static bool owes_cleanup(const BringUp *self, const char *name) {
    for (size_t i = 0; i < self->cleanups.count; i++)
        if (text_equal(self->cleanups.items[i]->closer->name, name))
            return true;
    return false;
}

/* A fixture is up while its clean-up is owed, by this run or another. */
static bool fixture_is_up(Run *run, const BringUp *self, const Scene *setup, Owner owner) {
    RefList cleanups = setup->extras->fixture_cleanups;
    Arena scratch = {0};
    DebtRows rows = cleanups.count ? ledger_debts(run->store, &scratch) : (DebtRows){0};
    bool is_up = false;
    for (size_t at = 0; at < cleanups.count; at++) {
        const char *name =
            scenario_run_scene(self->closer->scenario_run, cleanups.items[at].scene)->name;
        for (const DebtRow *row = rows.items; row && row < rows.items + rows.count; row++)
            is_up |= row->state == DEBT_OWED && text_equal(row->closer, name) &&
                     text_equal(row->opener.scenario_key, owner.scenario_key) &&
                     !owes_cleanup(self, name);
    }
    VEC_FREE(rows);
    arena_free(&scratch);
    return is_up;
}

static bool fixture_is_changing(const Task *task, const Scenario *scenario, const Scene *setup) {
    RefList cleanups = setup->extras->fixture_cleanups;
    for (size_t i = 0; i < cleanups.count; i++) {
        const char *name = scenario->scenes[cleanups.items[i].scene].name;
        for (const DebtLink *at = debt_index_find(&task->run->debts->by_cleanup, name); at;
             at = at->older)
            if (at->debt->is_changing && at->debt->slot != task->slot)
                return true;
    }
    return false;
}

typedef enum { CHAINS_OPEN_NOTHING, CHAINS_CLOSED, CHAINS_UP } ChainState;

/* What a chain opens is its member's instance, not that of the scene that it prepares. */
static ChainState find_chain_state(Run *run, const Scenario *scenario, const Scene *scene) {
    IndexVec members = {0};
    scene_add_nested_members(scenario, scene, &members);
    ChainState state = CHAINS_OPEN_NOTHING;
    for (size_t i = 0; i < members.count && state != CHAINS_UP; i++) {
        const Scene *member = &scenario->scenes[members.items[i]];
        if (!scene_opens(member))
            continue;
        Owner owner = owner_of(&run->arena, scenario, member);
        /* A shared scene's chain runs within the file that owns the scene. */
        if (scene->is_shared && !member->is_shared)
            owner.scenario_key = scene->library->key;
        bool is_up = debt_newest_open(run, instance_key(&run->arena, owner)) ||
                     store_has_open_instance(run->store, &run->arena, owner, 0);
        state = is_up ? CHAINS_UP : CHAINS_CLOSED;
    }
    VEC_FREE(members);
    return state;
}

static void owe_cleanups(Run *run, BringUp *self) {
    RefList cleanups = self->need.scene->extras->fixture_cleanups;
    for (size_t i = cleanups.count; i-- > 0;) {
        const Scene *cleanup = scenario_run_scene(self->need.scenario_run, cleanups.items[i].scene);
        if (!owes_cleanup(self, cleanup->name))
            VEC_PUSH(self->cleanups, debt_owe(run, &self->need, cleanup));
    }
}

/* A clean-up sees what its set-up captured, even if that failed, and runs before it is closed. */
static void file_cleanups(Run *run, BringUp *self) {
    for (size_t i = 0; self->need.scene->extras->fixture_cleanups.count && i < self->cleanups.count;
         i++) {
        Debt *debt = self->cleanups.items[i];
        debt->opener.visible =
            scope_overlay(&run->arena, debt->opener.visible, self->outcome.exports);
        if (i < self->filed_cleanups) {
            journal_write(run, debt);
            continue;
        }
        debt_file(debt, self->closer->cleanup.own_debts);
        journal_write_as_newest(run, debt);
    }
    self->filed_cleanups = self->cleanups.count;
}

static Flow after_need(Task *task, void *frame) {
    BringUp *self = frame;
    file_cleanups(task->run, self);
    if (status_is_success(self->outcome.status))
        take_exports(task->run, self, self->outcome.exports, self->is_anew);
    leave(self, self->need.scene, self->is_anew);
    return task_go(task, walk);
}

/* A dependency that opens nothing was never undone. Only `insdog cleanup` runs it again, for state
 * that was put off, and its failure then matters only if the closer fails too. Deferred steps did
 * not ask for their scene's dependencies, and so get only those that were closed. */
static Flow run_need(Task *task, BringUp *self, NeedVisit done) {
    self->is_anew = done.is_marked || scene_opens(done.scene) ||
                    done.scene->extras->fixture_cleanups.count ||
                    find_chain_state(task->run, self->closer->scenario_run->scenario, done.scene) ==
                        CHAINS_CLOSED;
    if (!self->is_anew && !(task->run->cleanup && self->debt->was_put_off &&
                            !self->closer->scene->extras->is_deferred)) {
        leave(self, done.scene, false);
        return FLOW_GO;
    }
    self->need = *self->closer;
    self->need.scene = done.scene;
    self->need.role = ROLE_SETUP;
    if (done.scene->is_shared)
        self->need.visible = scope_set_all(
            &task->run->arena, self->need.visible,
            value_get(self->need.scenario_run->shared_variables, done.scene->library->key));
    self->need.serves = self->closer->scene->name;
    self->need.tolerated |= !self->is_anew;
    self->need.cleanup.leaves_closer = self->need.cleanup.is_closer = false;
    owe_cleanups(task->run, self);
    task_go(task, after_need);
    return row_bind(task, &self->need, &self->outcome)
               ? task_perform(task, &self->need, &self->outcome)
               : FLOW_GO;
}

static Flow walk(Task *task, void *frame) {
    BringUp *self = frame;
    Run *run = task->run;
    const Scenario *scenario = self->closer->scenario_run->scenario;
    const Scene *need = visit_next_need(scenario, &self->path);
    if (!need && self->path.count > 1 && !scene_run_is_cancelled(run, self->closer))
        return run_need(task, self, VEC_POP(self->path));
    if (!need) {
        VEC_FREE(self->path);
        VEC_FREE(self->cleanups);
        map_free(&self->seen);
        return task_return(task);
    }
    void *seen = map_get(&self->seen, need->name);
    if (seen) {
        VEC_LAST(self->path).is_marked |= seen != self;
        return FLOW_GO;
    }
    Owner owner = owner_of(&run->arena, scenario, need);
    const Debt *own = debt_newest_open(run, instance_key(&run->arena, owner));
    bool is_opening =
        own && own->closer && own->row.state == DEBT_OPENING && own->slot != task->slot;
    if ((is_opening || fixture_is_changing(task, scenario, need)) &&
        !scene_run_is_cancelled(run, self->closer)) {
        VEC_LAST(self->path).next_need--;
        return task_wait_for_other_slot(task);
    }
    *map_slot(&self->seen, need->name) = self;
    if (own)
        take_exports(run, self, own->captured, true);
    else if (!store_has_open_instance(run->store, &run->arena, owner, 0) &&
             !fixture_is_up(run, self, need, owner) &&
             find_chain_state(run, scenario, need) != CHAINS_UP)
        VEC_PUSH(self->path, (NeedVisit){need, .needs = need->depends_on});
    return FLOW_GO;
}

Flow closer_bring_up_needs(Task *task, const Debt *debt, SceneRun *closer) {
    BringUp *self = TASK_PUSH(task, BringUp, walk);
    self->debt = debt;
    self->closer = closer;
    VEC_PUSH(self->path, (NeedVisit){closer->scene, .needs = closer->scene->depends_on});
    return FLOW_GO;
}
