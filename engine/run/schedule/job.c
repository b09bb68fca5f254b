#include "run/schedule/job.h"

#include "plan/needs.h"
#include "run/acts/verdict.h"
#include "run/closing/by_hand.h"
#include "run/closing/close.h"
#include "run/core/nodes.h"
#include "run/core/params.h"
#include "run/open/store_lock.h"
#include "run/records/progress.h"
#include "run/records/scene_record.h"
#include "run/records/services.h"
#include "run/scene/shared.h"
#include "run/schedule/admit.h"
#include "run/schedule/planned_closers.h"
#include "run/shell/shell.h"

typedef struct Job {
    Frame frame;
    int32_t node;
    Refusal unit_refusal;    /* why the unit's test does not run, and so none of its hooks */
    const Scope *hooks;      /* the exports of the unit's before_each scenes */
    const Scope *hook_needs; /* what those scenes have inherited */
    const Scope *row;        /* the matrix variables of the unit's test */
    Inheritance inheritance;
    const Scope *inherited; /* all that the scene sees but its row */

    bool pays_debt; /* as the planned run of a closer */

    SceneRun scene_run;
} Job;

static Flow enter_node(Task *task, void *frame);

static const Node *node_at(const Run *run, int32_t node) {
    return &run->plan->nodes.items[node];
}

/* Remembers the scenario's first skipped test in ScenarioRun.skipped_test. */
static void tally_note_skipped_test(ScenarioRun *scenario_run, const Node *node,
                                    const Outcome *outcome) {
    if (role_is_test(node->role) && outcome->status == STATUS_SKIPPED &&
        !outcome->is_skipped_by_order && !scenario_run->skipped_test)
        scenario_run->skipped_test = outcome;
}

/* Gives a NODE_BORROW the outcome of the shared set-up that it stands for, as a hook and in the
 * scenario's verdict. Scenes that depend on the set-up have edges to the node that ran it instead.
 */
static void tally_borrow(Run *run, const Node *node, NodeState *state) {
    ScenarioRun *scenario_run = &run->scenario_runs[node->scenario];
    state->outcome = run->nodes[node->opener].outcome;
    if (status_is_failure(state->outcome.status) && !scenario_run->failure)
        scenario_run->failure = state->outcome.root;
    if (!status_is_success(state->outcome.status) || node->role != ROLE_HOOK)
        return;
    scenario_run->variables =
        scope_overlay(&run->arena, scenario_run->variables, state->outcome.exports);
    hook_needs_note(run, scenario_run,
                    node_inherit(run, &run->plan->nodes.items[node->opener]).lasting);
}

/* The outcome of the scenario's NODE_END. */
static Outcome tally_verdict(Run *run, const ScenarioRun *scenario_run) {
    if (scenario_run->begin.status != STATUS_PASSED)
        return scenario_run->begin;
    if (scenario_run->failure)
        return (Outcome){.status = STATUS_FAILED, .root = scenario_run->failure};
    if (scenario_run->passed_a_test)
        return (Outcome){.status = STATUS_PASSED};
    return (Outcome){.status = STATUS_SKIPPED,
                     .root = arena_format(&run->arena, "the scenario '%s', which is skipped",
                                          scenario_run->scenario->name)};
}

static Flow leave_node(Task *task, void *frame) {
    Job *job = frame;
    const Run *run = task->run;
    const Node *node = node_at(run, job->node);
    const Outcome *outcome = &run->nodes[job->node].outcome;
    tally_note_skipped_test(&run->scenario_runs[node->scenario], node, outcome);
    if (node->test == job->node) {
        task->test = plan_scene(run->plan, node)->name;
        task->test_status = outcome->status;
    }
    /* To an after_each hook, a failed assertion is a failed test. */
    if (node->role == ROLE_WHEN && outcome->status == STATUS_FAILED)
        task->test_status = STATUS_FAILED;
    if (run->progress)
        progress_note_node(run->progress, task->slot, NO_NODE);
    if ((size_t)++job->node == run->plan->nodes.count || node[1].starts_job)
        return task_return(task);
    return task_go(task, enter_node);
}

/* The planner runs a passthrough test alone only if its definition shows that it may export. */
static void warn_of_unforeseen_export(Run *run, const SceneRun *scene_run) {
    if (run->options->jobs > 1 && scene_run->scenario_run->scenario->parallel &&
        scene_run->role == ROLE_TEST && !scene_may_export(scene_run->scene))
        events_notice(&run->events, true,
                      "'%s' exported variables while later tests may have been running without "
                      "them; list them under its `export`, so that it runs alone",
                      scene_run->scene->name);
}

static void hand_on(Run *run, Job *job, const Node *node, NodeState *state) {
    Arena *arena = &run->arena;
    ScenarioRun *scenario_run = job->scene_run.scenario_run;
    const Scope *exports = state->outcome.exports;
    state->outcome.is_lasting |= node->reuse.is_lasting && !node->reuse.keeps;
    state->lasting = job->inheritance.lasting;
    state->in_unit = job->inheritance.in_unit;
    if (node->stage == STAGE_BEFORE_EACH) {
        state->in_unit = scope_overlay(arena, state->in_unit, exports);
        job->hooks = scope_overlay(arena, job->hooks, exports);
        job->hook_needs = scope_overlay(arena, job->hook_needs, job->inheritance.lasting);
    } else {
        state->lasting = scope_overlay(arena, state->lasting, exports);
        if (state->in_unit)
            state->in_unit = scope_overlay(arena, state->in_unit, exports);
    }
    state->outcome.handed = scope_overlay(arena, state->lasting, state->in_unit);
    if (scenario_run->mode == MODE_PASSTHROUGH) {
        job->hooks = NULL;
        if (exports)
            warn_of_unforeseen_export(run, &job->scene_run);
        scenario_run->variables = scope_overlay(arena, scenario_run->variables, exports);
    } else if (node->stage == STAGE_BEFORE_ALL && node->role == ROLE_HOOK &&
               node->setting == node->scenario) {
        scenario_run->variables = scope_overlay(arena, scenario_run->variables, exports);
        hook_needs_note(run, scenario_run, job->inheritance.lasting);
    }
}

static Flow after_scene(Task *task, void *frame) {
    Job *job = frame;
    Run *run = task->run;
    const Node *node = node_at(run, job->node);
    NodeState *state = &run->nodes[job->node];
    bool passed = status_is_success(state->outcome.status);
    if (passed)
        hand_on(run, job, node, state);
    if (node->test == job->node)
        job->row = row_variables(&run->arena, job->scene_run.scene, job->inherited, &(Fault){0});
    fixture_debts_update(run, &job->scene_run, &state->outcome);
    if (state->owed && (passed || !scene_run_is_cancelled(run, &job->scene_run)))
        debt_note_closer(run, state->owed, &state->outcome);
    if (job->pays_debt && (passed || !scene_run_is_cancelled(run, &job->scene_run)))
        debt_pay_by_node(run, node, &state->outcome);

    return task_go(task, leave_node);
}

static SceneRun make_scene_run(Run *run, const Node *node) {
    ScenarioRun *scenario_run = &run->scenario_runs[node->setting];
    bool serves_test = node->test != NO_NODE && node->role != ROLE_TEST;
    return (SceneRun){.scenario_run = scenario_run,
                      .scene = scenario_run_scene(scenario_run, node->scene),
                      .node = node,
                      .stage = node->stage,
                      .role = node->role,
                      .serves = serves_test ? plan_scene(run->plan, node_at(run, node->test))->name
                                            : NULL,
                      .reuse.reuses = node->reuse.reuses,
                      .reuse.keeps = node->reuse.keeps,
                      .cleanup.cleans_up = node->stage > STAGE_MAIN ||
                                           run->nodes[node - run->plan->nodes.items].owed,
                      .cleanup.leaves_closer = scenario_run->mode == MODE_PASSTHROUGH,
                      .cleanup.own_debts = debts_of_closing(run, node->teardown.own),
                      .cleanup.member_debts = debts_of_closing(run, node->teardown.members),
                      .cleanup.late_debts = debts_of_closing(run, node->teardown.late)};
}

/* The halt that keeps the node from starting. With --fail-fast a unit runs to its end. */
static Halt halt_that_stops(const Node *node) {
    if (node->stage > STAGE_MAIN)
        return HALT_CLEAN_UP;
    return node->test == NO_NODE ? HALT_TESTS : HALT_STEPS;
}

/* A shared test that opens nothing has no instance, and so runs in every --repeat round. */
static bool is_shared_instance(const Node *node, const Scene *scene) {
    return node->setting != node->scenario && !scene->extras->fixtures_cleanup.count &&
           (!node->round || node->role != ROLE_TEST || scene_opens(scene));
}

static Flow perform_node(Task *task, Job *job, Outcome *outcome) {
    const SceneRun *scene_run = &job->scene_run;
    Performer *performer = job->pays_debt ? task_perform : perform_as_stored_closer;
    if (is_shared_instance(scene_run->node, scene_run->scene))
        return perform_shared(task, scene_run, outcome, performer);
    if (closes_shared_by_hand(task->run, scene_run))
        return perform_once(task, scene_run, outcome, performer);
    return performer(task, scene_run, outcome);
}

/* The scene does not run, so it touches none of its stored state, pays no debt and owes none. */
static Flow open_shell(Task *task, Job *job, Outcome *outcome) {
    SceneRun *scene_run = &job->scene_run;
    Fault fault = {0};
    if (!scene_run->scene->extras->fixtures_setup.count)
        fixture_debts_incur(task, scene_run);
    job->row = row_variables(&task->run->arena, scene_run->scene, job->inherited, &(Fault){0});
    task_go(task, leave_node);
    if (!row_bind(task, scene_run, outcome))
        return FLOW_GO;
    if (params_bind_visible(&task->run->arena, task->run->secrets, scene_run, &fault))
        return task->run->runner->build(task, scene_run, outcome);
    *outcome = record_failure(task, scene_run, fault.message);
    return FLOW_GO;
}

static Flow run_scene(Task *task, Job *job, const Node *node) {
    Run *run = task->run;
    Arena *arena = &run->arena;
    Outcome *outcome = &run->nodes[job->node].outcome;
    Debt *owed = run->nodes[job->node].owed;
    job->scene_run = make_scene_run(run, node);
    bool is_each_hook = node->stage == STAGE_BEFORE_EACH || node->stage == STAGE_AFTER_EACH;
    if (is_each_hook && is_refused(job->unit_refusal)) {
        outcome->status = STATUS_SKIPPED;
        return task_go(task, leave_node);
    }
    if (shell_is_over(run) && !job->scene_run.cleanup.cleans_up) {
        *outcome = shell_outcome();
        return task_go(task, leave_node);
    }
    Refusal refusal = node->test == job->node && is_refused(job->unit_refusal)
                          ? job->unit_refusal
                          : admit(run, node, job->node, halt_that_stops(node));
    /* Records of repeats that never began would only bury the verdicts of the repeats that ran. */
    if (node->round && refusal.reason && run->halt && !owed) {
        *outcome = (Outcome){.status = STATUS_SKIPPED, .root = run->halt_reason};
        return task_go(task, leave_node);
    }
    if (is_refused(refusal)) {
        *outcome = refusal.need ? record_unmet(task, &job->scene_run, refusal.need)
                                : record_skip(task, &job->scene_run, refusal.reason);
        outcome->is_skipped_by_order =
            refusal.need ? refusal.need->is_skipped_by_order : refusal.is_condition;
        if (owed && run->halt < HALT_CLEAN_UP)
            debt_note_closer(run, owed, outcome);
        return task_go(task, leave_node);
    }
    const Debt *debt = debt_find_for_node(run, node);
    job->pays_debt = debt != NULL;
    bool is_shell = shell_replaces(run, &job->scene_run);
    if (debt && !is_shell)
        services_expect_end(run, debt);
    job->scene_run.cleanup.leaves_closer |= job->pays_debt;
    job->scene_run.cleanup.is_closer = job->pays_debt || owed;
    bool is_shared = node->setting != node->scenario;
    job->inheritance = node_inherit(run, node);
    job->scene_run.reuse.built_on = job->inheritance.built_on;
    const Scope *layers[] = {job->scene_run.scenario_run->variables,
                             owed ? owed->opener.visible : NULL,
                             is_shared ? NULL : job->hooks,
                             job->inheritance.lasting,
                             job->inheritance.in_unit,
                             debt ? debt->opener.visible : NULL,
                             is_shared || node->test == job->node ? NULL : job->row};
    for (size_t i = 0; i < COUNT_OF(layers); i++)
        job->scene_run.visible = scope_overlay(arena, job->scene_run.visible, layers[i]);
    if (!is_shared)
        job->scene_run.visible =
            hook_needs_fill(run, job->scene_run.scenario_run, job->scene_run.scene, job->hook_needs,
                            job->scene_run.visible);
    job->inherited = job->scene_run.visible;
    if (is_shell)
        return open_shell(task, job, outcome);
    fixture_debts_incur(task, &job->scene_run);
    task_go(task, after_scene);
    return row_bind(task, &job->scene_run, outcome) ? perform_node(task, job, outcome) : FLOW_GO;
}

/* The plan showed the closer, so the record says why it did not run. */
static void record_needless_closer(const Task *task, const Job *job, const Node *node) {
    Run *run = task->run;
    const Node *opener = node_at(run, node->opener);
    SceneRun scene_run = make_scene_run(run, node);
    int32_t closer = scene_closer(scene_run.scene);
    if (closer == NO_SCENE || scene_run.scenario_run->mode == MODE_PASSTHROUGH ||
        opener->role == ROLE_TEST || opener->teardown.own != job->node ||
        is_refused(job->unit_refusal) ||
        status_is_success(run->nodes[node->opener].outcome.status) || node->is_listed ||
        run->nodes[node->opener].outcome.was_closed || run->nodes[job->node].debts.newest)
        return;
    scene_run.serves = scene_run.scene->name;
    scene_run.scene = scenario_run_scene(scene_run.scenario_run, closer);
    record_skip(task, &scene_run, arena_format(&run->arena, "'%s' did not open", scene_run.serves));
}

static Flow enter_node(Task *task, void *frame) {
    Job *job = frame;
    Run *run = task->run;
    const Node *node = node_at(run, job->node);
    ScenarioRun *scenario_run = &run->scenario_runs[node->scenario];
    NodeState *state = &run->nodes[job->node];
    Debt *fixture_user = node->role == ROLE_CLEANUP && node->setting != node->scenario
                             ? debt_find_unplanned(run->debts, NULL)
                             : NULL;
    if (fixture_user && run->halt < HALT_CLEAN_UP)
        return debt_pay(task, fixture_user, node->stage, NULL);
    if (run->halt < HALT_CLEAN_UP && fixture_is_up_for_stored_closer(run, job->node))
        return task_wait_for_other_slot(task);
    if (node->test == NO_NODE || job->node == task->job)
        task->unit = (Unit){clock_monotonic(), .log_sizes = services_log_sizes(run)};
    task_go(task, leave_node);
    if (run->progress)
        progress_note_node(run->progress, task->slot, job->node);
    switch ((NodeKind)node->kind) {
    case NODE_SCENE:
        return run_scene(task, job, node);
    case NODE_CLOSE:
        record_needless_closer(task, job, node);
        return debts_close(task, &state->debts, node->stage, node_inherit(run, node).lasting);
    case NODE_BORROW:
        tally_borrow(run, node, state);
        break;
    case NODE_BEGIN:
        scenario_run->begin = admit_scenario(run, node);
        break;
    case NODE_END:
        state->outcome = tally_verdict(run, scenario_run);
        /* Scenarios that depend on this one's scenes go on using its kept state. */
        if (!run->plan->settings.items[node->scenario].tests)
            store_lock_end_shares(run, scenario_run);
        break;
    case NODE_JOIN:
        break;
    }
    return FLOW_GO;
}

/* A test that is not run gets no each-hooks. So its `if` is judged before them, unless one of them
 * may set a variable; otherwise, and if this decides nothing, it is judged when the test starts. */
static const char *find_unmet_if(Run *run, const Job *job, const Node *test) {
    const Scene *scene = plan_scene(run->plan, test);
    if (!scene->extras->condition || scene->extras->params.count || test == node_at(run, job->node))
        return NULL;
    const Scope *hook_needs = NULL;
    for (const Node *hook = node_at(run, job->node); hook < test; hook++) {
        if (scene_may_export(plan_scene(run->plan, hook)) ||
            plan_scene(run->plan, hook)->extras->chain_count ||
            plan_scene(run->plan, hook)->depends_on.count)
            return NULL;
        hook_needs = scope_overlay(&run->arena, hook_needs, node_inherit(run, hook).lasting);
    }
    SceneRun scene_run = make_scene_run(run, test);
    const Scope *scope = scope_overlay(&run->arena, scene_run.scenario_run->variables,
                                       node_inherit(run, test).lasting);
    scope = hook_needs_fill(run, scene_run.scenario_run, scene, hook_needs, scope);
    scope =
        scope_overlay(&run->arena, scope, row_variables(&run->arena, scene, scope, &(Fault){0}));
    const char *reason = NULL;
    return !shell_replaces(run, &scene_run) &&
                   condition_judge(run, &scene_run, scene->extras->condition, scope, &reason) ==
                       CONDITION_UNMET
               ? reason
               : NULL;
}

void job_start(Task *task) {
    Run *run = task->run;
    Job *job = TASK_PUSH(task, Job, enter_node);
    job->node = task->job;
    task->test = NULL;
    int32_t test = node_at(run, job->node)->test;
    if (test == NO_NODE)
        return;
    const Node *node = node_at(run, test);
    job->unit_refusal = admit(run, node, job->node, HALT_TESTS);
    if (shell_is_over(run))
        job->unit_refusal = (Refusal){.reason = "the shell has ended"};
    if (!is_refused(job->unit_refusal))
        job->unit_refusal.reason = find_unmet_if(run, job, node);
    const ScenarioRun *scenario_run = &run->scenario_runs[node->scenario];
    const Scene *scene = plan_scene(run->plan, node);
    if (scene->extras->row)
        job->row = row_variables(
            &run->arena, scene,
            hook_needs_fill(run, scenario_run, scene, NULL, scenario_run->variables), &(Fault){0});
}
