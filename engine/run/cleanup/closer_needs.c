#include "run/cleanup/closer_needs.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/cleanup/state.h"
#include "run/halt.h"
#include "run/instances/stored.h"
#include "run/scene/perform.h"
#include "run/scene/row.h"
#include "scenario/model/portable.h"

/* A scene in a depth-first walk over `depends_on`. */
typedef struct Visit {
    const Scene *scene;
    size_t next_need;
    bool is_marked; /* what that means is the walk's business; it passes from needs to needers */
} Visit;
typedef VEC(Visit) Path;

/* The next dependency of the innermost scene that is in the same scenario, or NULL. */
static const Scene *next_need(const Scenario *scenario, Path *path) {
    Visit *visit = &VEC_LAST(*path);
    while (visit->next_need < visit->scene->depends_on.count) {
        Ref ref = visit->scene->depends_on.items[visit->next_need++];
        if (ref.scenario == NO_SCENE)
            return &scenario->scenes[ref.scene];
    }
    return NULL;
}

static bool involves_opener(const Scenario *scenario, const Scene *scene, const char *opener) {
    bool involves = text_equal(scene->name, opener) || scene->extras->fixtures_setup.count ||
                    scene->extras->fixtures_cleanup.count;
    IndexVec members = {0};
    scene_add_nested_members(scenario, scene, &members);
    for (size_t i = 0; i < members.count; i++)
        involves |= text_equal(scenario->scenes[members.items[i]].name, opener);
    VEC_FREE(members);
    return involves;
}

/* Maps the name of each dependency to its scene if it can be brought up, and else to NULL. */
static void find_packable(const Scenario *scenario, const Scene *closer, const char *opener,
                          Map *packable) {
    Map seen = {0};
    VEC(const Scene *) closers = {0};
    Path path = {0};
    for (VEC_PUSH(closers, closer); closers.count || path.count;) {
        if (!path.count)
            VEC_PUSH(path, (Visit){.scene = VEC_POP(closers)});
        const Scene *need = next_need(scenario, &path);
        if (need && !map_get(&seen, need->name)) {
            *map_slot(&seen, need->name) = &seen;
            if (!involves_opener(scenario, need, opener)) {
                VEC_PUSH(path, (Visit){.scene = need});
                continue;
            }
        }
        if (!need) {
            Visit done = VEC_POP(path);
            if (!path.count)
                continue;
            need = done.scene;
            *map_slot(packable, need->name) = done.is_marked ? NULL : (void *)need;
            if (!done.is_marked && scene_closer(need) != NO_SCENE)
                VEC_PUSH(closers, &scenario->scenes[scene_closer(need)]);
        }
        VEC_LAST(path).is_marked |= !map_get(packable, need->name);
    }
    map_free(&seen);
    VEC_FREE(closers);
    VEC_FREE(path);
}

const Value *closer_pack(Arena *arena, const Scenario *scenario, const Scene *closer,
                         const char *opener) {
    Map packable = {0};
    if (closer->depends_on.count)
        find_packable(scenario, closer, opener, &packable);
    const Value *packed = portable_pack(arena, scenario, closer, &packable);
    map_free(&packable);
    return packed;
}

typedef struct BringUp {
    Frame frame;
    const Debt *debt;
    SceneRun *closer;
    Path path; /* a mark means that something which the scene needs is open anew */
    Map seen;  /* by name: the scene if it is open anew, else the frame */
    SceneRun need;
    Outcome outcome;
    bool is_anew; /* of `need` */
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

static Flow after_need(Task *task, void *frame) {
    BringUp *self = frame;
    if (status_is_success(self->outcome.status))
        take_exports(task->run, self, self->outcome.exports, self->is_anew);
    leave(self, self->need.scene, self->is_anew);
    return task_go(task, walk);
}

/* A dependency that opens nothing was never undone. Only `insdog cleanup` runs it again, for state
 * that was put off, and its failure then matters only if the closer fails too. */
static Flow run_need(Task *task, BringUp *self, Visit done) {
    self->is_anew = done.is_marked || scene_opens(done.scene);
    if (!self->is_anew && !(task->run->cleanup->command && self->debt->was_put_off)) {
        leave(self, done.scene, false);
        return FLOW_GO;
    }
    self->need = *self->closer;
    self->need.scene = done.scene;
    self->need.role = ROLE_SETUP;
    self->need.serves = self->closer->scene->name;
    self->need.tolerated |= !self->is_anew;
    self->need.cleanup.leaves_closer = false;
    task_go(task, after_need);
    return row_bind(task, &self->need, &self->outcome) ? perform(task, &self->need, &self->outcome)
                                                       : FLOW_GO;
}

static Flow walk(Task *task, void *frame) {
    BringUp *self = frame;
    Run *run = task->run;
    const Scenario *scenario = self->closer->scenario_run->scenario;
    const Scene *need = next_need(scenario, &self->path);
    if (!need && self->path.count > 1 && !scene_run_is_cancelled(run, self->closer))
        return run_need(task, self, VEC_POP(self->path));
    if (!need) {
        VEC_FREE(self->path);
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
    if (own && own->closer && own->row.state == DEBT_OPENING && own->slot != task->slot &&
        !scene_run_is_cancelled(run, self->closer)) {
        VEC_LAST(self->path).next_need--;
        return task_wait_for_other_slot(task);
    }
    *map_slot(&self->seen, need->name) = self;
    if (own)
        take_exports(run, self, own->captured, true);
    else if (!store_has_open_instance(run->store, &run->arena, owner, 0))
        VEC_PUSH(self->path, (Visit){.scene = need});
    return FLOW_GO;
}

Flow closer_bring_up_needs(Task *task, const Debt *debt, SceneRun *closer) {
    BringUp *self = TASK_PUSH(task, BringUp, walk);
    self->debt = debt;
    self->closer = closer;
    VEC_PUSH(self->path, (Visit){.scene = closer->scene});
    return FLOW_GO;
}
