#include "run/scene/shared.h"

#include "base/text.h"
#include "plan/needs.h"
#include "run/core/masking.h"
#include "run/open/debt.h"
#include "run/records/scene_record.h"
#include "scenario/model/identity.h"
#include "step/variables/variables.h"

typedef struct SharedRun {
    const Task *task;       /* that runs the scene now, or NULL */
    const Outcome *outcome; /* NULL until the scene has ended */
} SharedRun;

typedef struct Wait {
    const Task *waiter;
    const SharedRun *awaited;
} Wait;

struct SharedRuns {
    Map by_key;
    VEC(Wait) waits;
    VEC(ScenarioRun *) owners; /* for shared scenes that chains reach */
};

SharedRuns *shared_runs_new(void) {
    return xcalloc(1, sizeof(SharedRuns));
}

void shared_runs_free(SharedRuns *shared) {
    map_free(&shared->by_key);
    VEC_FREE(shared->waits);
    VEC_FREE(shared->owners);
    free(shared);
}

static const char *key_of(Arena *arena, const Scene *scene) {
    return instance_key(arena, (Owner){.scenario_key = scene->library->key, .scene = scene->name});
}

bool chain_reaches_shared(const Run *run, const SceneRun *scene_run) {
    const Scene *scene = scene_run->scene;
    if (!scene->is_shared || scene_run->scenario_run->is_restored ||
        (scene_run->role != ROLE_SETUP && !scene_is_one_instance(scene)))
        return false;
    if (!scene_run->cleanup.closer_depth || !scene_opens(scene))
        return true;
    /* A closer's chain may come after the shared instance was closed, and then opens its own. */
    Arena scratch = {0};
    const Debt *debt = debt_newest_open(run, key_of(&scratch, scene));
    const SharedRun *shared = map_get(&run->shared_runs->by_key, key_of(&scratch, scene));
    arena_free(&scratch);
    return !shared || (shared->outcome && shared->outcome->is_lasting) ||
           (debt && !debt->is_being_paid);
}

/* NULL, with the cause in `error`, if the owner's variables cannot be worked out. */
static ScenarioRun *find_owner_run(Run *run, const SceneRun *scene_run, const char **error) {
    const Scenario *scenario = scene_run->scenario_run->scenario;
    const Scene *scene = scene_run->scene;
    for (size_t i = 0; i < run->shared_runs->owners.count; i++) {
        ScenarioRun *known = run->shared_runs->owners.items[i];
        if (known->scenario->scenes == scenario->scenes &&
            known->scenario->library == scene->library)
            return known;
    }
    ScenarioRun *owner = ARENA_NEW(&run->arena, ScenarioRun);
    owner->scenario = scenario_as_owner_of(&run->arena, scenario, scene);
    Diagnostics diagnostics = {0};
    if (!variables_resolve(&run->arena, scene->library, run->options->overrides, &owner->vars,
                           &diagnostics))
        *error = arena_format(&run->arena, "it is shared, so it sees only the variables of %s: %s",
                              scene->library->source->path, diagnostics.list.items[0].message);
    diagnostics_free(&diagnostics);
    if (*error)
        return NULL;
    owner->variables = owner->vars;
    masking_learn_from_vars(run->secrets, owner->scenario, owner->vars, run->options->overrides);
    VEC_PUSH(run->shared_runs->owners, owner);
    return owner;
}

/* The plan closes a shared instance at one of the nodes that stand for it, if it has any. */
static const Node *find_closed_node(const Plan *plan, const Scene *scene) {
    for (const Node *node = plan->nodes.items; node < plan->nodes.items + plan->nodes.count; node++)
        if (node->kind == NODE_SCENE && node->setting != node->scenario &&
            (node->teardown.own != NO_NODE || node->teardown.members != NO_NODE) &&
            plan_scene(plan, node)->library == scene->library &&
            text_equal(plan_scene(plan, node)->name, scene->name))
            return node;
    return NULL;
}

static void choose_debt_lists(Run *run, SceneRun *scene_run, bool is_planned) {
    SceneCleanup *cleanup = &scene_run->cleanup;
    const Node *node = scene_run->node;
    bool opens = scene_opens(scene_run->scene) || scene_run->scene->extras->chain_count;
    cleanup->is_once = true;
    cleanup->chain = NULL;
    if (!opens || (is_planned && (cleanup->own_debts || cleanup->member_debts)))
        return;
    const Node *closed = find_closed_node(run->plan, scene_run->scene);
    if (!closed && is_planned && node->leaves_open)
        return;
    DebtList **lists[] = {&cleanup->own_debts, &cleanup->member_debts, &cleanup->late_debts};
    NodeTeardown teardown = closed ? closed->teardown : (NodeTeardown){NO_NODE, NO_NODE, NO_NODE};
    const int32_t closings[] = {teardown.own, teardown.members, teardown.late};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        *lists[i] =
            closings[i] == NO_NODE ? &run->debts->unplanned : debts_of_closing(run, closings[i]);
}

typedef struct Once {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
    Performer *perform;
    SharedRun *shared;
} Once;

/* A chain may try a member again, so a failure that did not fail the run is not final. */
static Flow after_scene(Task *task, void *frame) {
    Once *once = frame;
    bool is_planned = scene_run_is_planned(task->run->plan, &once->scene_run);
    once->shared->task = NULL;
    if (status_is_success(once->outcome->status) || !once->scene_run.tolerated)
        once->shared->outcome =
            is_planned ? once->outcome
                       : arena_copy(&task->run->arena, once->outcome, sizeof *once->outcome);
    return task_return(task);
}

/* Whether the scene's slot is the waiter's, or waits for it. That happens when a closer depends on
 * a scene that depends on the opener. */
static bool would_deadlock(const SharedRuns *runs, const Task *waiter, const SharedRun *awaited) {
    for (size_t hops = 0; hops < runs->waits.count && awaited->task != waiter; hops++)
        for (size_t i = 0; i < runs->waits.count; i++)
            if (runs->waits.items[i].waiter == awaited->task)
                awaited = runs->waits.items[i].awaited;
    return awaited->task == waiter;
}

static void end_wait(SharedRuns *runs, const Task *waiter) {
    for (size_t i = runs->waits.count; i-- > 0;)
        if (runs->waits.items[i].waiter == waiter)
            runs->waits.items[i] = VEC_POP(runs->waits);
}

/* A test needs a result of its own in each scenario. */
static Outcome record_test(const Task *task, const SceneRun *test, const Outcome *first) {
    if (!status_is_success(first->status))
        return record_unmet(task, test, first);
    SceneRecord *record = record_begin(task, test);
    record->status = STATUS_REUSED;
    record->reason = "it runs once for the whole run";
    Outcome outcome = *first;
    outcome.result = record_end(task->run, test, record).result;
    return outcome;
}

static Flow take_turn(Task *task, void *frame) {
    Once *once = frame;
    SharedRuns *runs = task->run->shared_runs;
    SharedRun *shared = once->shared;
    end_wait(runs, task);
    if (shared->task && !would_deadlock(runs, task, shared)) {
        VEC_PUSH(runs->waits, (Wait){task, shared});
        return task_wait_for_other_slot(task);
    }
    if (!shared->task && !shared->outcome) {
        shared->task = task;
        task_go(task, after_scene);
        return once->perform(task, &once->scene_run, once->outcome);
    }
    if (!shared->outcome)
        *once->outcome = (Outcome){.status = STATUS_PASSED};
    else if (once->scene_run.role == ROLE_TEST)
        *once->outcome = record_test(task, &once->scene_run, shared->outcome);
    else
        *once->outcome = *shared->outcome;
    return task_return(task);
}

Flow perform_once(Task *task, const SceneRun *scene_run, Outcome *outcome, Performer *perform) {
    Arena *arena = &task->run->arena;
    void **shared = map_slot(&task->run->shared_runs->by_key, key_of(arena, scene_run->scene));
    if (!*shared)
        *shared = ARENA_NEW(arena, SharedRun);
    Once *once = TASK_PUSH(task, Once, take_turn);
    *once = (Once){once->frame, *scene_run, outcome, perform, *shared};
    return FLOW_GO;
}

Flow perform_shared(Task *task, const SceneRun *asked, Outcome *outcome, Performer *perform) {
    SceneRun scene_run = *asked;
    bool is_planned = scene_run_is_planned(task->run->plan, asked);
    if (!is_planned) {
        const char *error = NULL;
        scene_run.scenario_run = find_owner_run(task->run, asked, &error);
        if (error) {
            *outcome = record_failure(task, asked, error);
            return FLOW_GO;
        }
        scene_run.role = ROLE_SETUP;
        scene_run.visible = scene_run.scenario_run->variables;
        scene_run.passed = NULL;
        scene_run.usage = NULL;
        scene_run.limit = (TimeLimit){0};
        scene_run.reuse = (SceneReuse){0};
        scene_run.cleanup.leaves_closer = false;
    }
    choose_debt_lists(task->run, &scene_run, is_planned);
    return perform_once(task, &scene_run, outcome, perform);
}
