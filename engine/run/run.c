/* Sets a run up, and gives its slots jobs until every job has ended. */
#include "run/events.h"
#include "run/job.h"
#include "run/schedule.h"
#include "run/session.h"
#include "run/settle.h"
#include "step/variables.h"

#include <errno.h>
#include <string.h>

static bool prepare_plays(Run *run, Diagnostics *diagnostics) {
    const Plan *plan = run->plan;
    bool resolved = true;
    run->plays = ARENA_ARRAY(&run->arena, Play, plan->suite->count);
    for (size_t i = 0; i < plan->suite->count; i++) {
        run->plays[i] = (Play){.scenario = &plan->suite->scenarios[i], .mode = plan->modes[i]};
        events_learn_secrets(run, &run->plays[i], run->options->overrides);
    }
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        Play *play = &run->plays[plan->scenarios.items[i]];
        if (play->scenario->disabled)
            continue;
        resolved &= variables_resolve(&run->arena, play->scenario->library, run->options->overrides,
                                      &play->vars, diagnostics);
        play->variables = play->vars;
        events_learn_secrets(run, play, play->variables);
    }
    return resolved;
}

static void note_what_is_stored(Run *run) {
    KeptRows kept = ledger_kept(run->store, &run->arena);
    for (size_t i = 0; i < kept.count; i++)
        *map_slot(&run->kept_scenes, kept.items[i].owner.scene) = run;
    VEC_FREE(kept);
    DebtRows debts = ledger_debts(run->store, &run->arena);
    for (size_t i = 0; i < debts.count; i++)
        if (debts.items[i].closer)
            *map_slot(&run->stored_closers, debts.items[i].closer) = run;
    VEC_FREE(debts);
}

static void recover(Run *run) {
    static const Call before_anything = {.stage = STAGE_AFTER_ALL};
    Task task = {.run = run};
    const char *refusal = NULL;
    recover_dead_runs(&task, &before_anything, &refusal);
    session_drive(&task);
}

/* Gives the task jobs until one has to wait, or none is ready. Returns whether any job ended. */
static bool keep_busy(Task *task, Schedule *schedule) {
    bool ended_any = false;
    for (;;) {
        if (!task->top) {
            task->job = schedule_take(schedule);
            if (task->job == NO_NODE)
                return ended_any;
            job_start(task);
        }
        if (!task_advance(task))
            return ended_any;
        schedule_finish(schedule, task->job);
        ended_any = true;
    }
}

static void run_jobs(Run *run) {
    Schedule *schedule = schedule_new(run->plan);
    Task task = {.run = run};
    for (;;) {
        keep_busy(&task, schedule);
        if (!task.top)
            break;
        session_wait(run);
    }
    schedule_free(schedule);
}

int run_plan(const Plan *plan, Store *store, const RunOptions *options, Diagnostics *diagnostics) {
    Run run = {.plan = plan, .options = options, .store = store, .secrets = secrets_new()};
    if (!prepare_plays(&run, diagnostics))
        return session_end(&run);
    if (session_begin(&run)) {
        run.nodes = xcalloc(plan->nodes.count, sizeof(NodeState));
        recover(&run);
        note_what_is_stored(&run);
        run_jobs(&run);
    } else if (!run.loop) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "cannot watch for signals: %s",
                 strerror(errno));
    }
    return session_end(&run);
}
