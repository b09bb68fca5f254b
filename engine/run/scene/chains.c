#include "run/scene/chains.h"

#include "run/records/scene_record.h"
#include "run/scene/member.h"
#include "run/scene/steps.h"
#include "run/shell/shell.h"

/* Why a chain did not prepare the scene. */
typedef struct ChainCause {
    const char *text;
    bool is_failed_member;
} ChainCause;

typedef struct ChainRun {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
    size_t chain, member; /* the indices of the next chain and member */
    const Scope *prepared;
    const PassedMember *passed;
    ChainTry *chain_try;
    ChainCause *causes; /* one for each chain; NULL until a chain has failed */
    SceneRun member_run;
    Outcome member_outcome;
} ChainRun;

static Flow run_next_member(Task *task, void *frame);

static const RefList *current_chain(const ChainRun *chain_run) {
    return &chain_run->scene_run.scene->extras->chains[chain_run->chain];
}

static bool has_fallback(const Task *task, const ChainRun *chain_run) {
    return chain_run->chain + 1 < chain_run->scene_run.scene->extras->chain_count &&
           !scene_run_is_cancelled(task->run, &chain_run->scene_run);
}

static Flow begin_chain(Task *task, ChainRun *chain_run, size_t chain) {
    chain_run->chain = chain;
    chain_run->chain_try = ARENA_NEW(&task->run->arena, ChainTry);
    chain_run->chain_try->outer = chain_run->scene_run.cleanup.chain;
    chain_run->member = 0;
    chain_run->prepared = NULL;
    chain_run->passed = chain_run->scene_run.passed;
    return task_go(task, run_next_member);
}

/* Records the scene as failed when its chain, not its own steps, ended the attempt. */
static Flow fail(Task *task, ChainRun *chain_run, const char *reason) {
    if (reason)
        debug_failed_scene(
            task, &chain_run->scene_run,
            scope_overlay(&task->run->arena, chain_run->scene_run.visible, chain_run->prepared),
            reason);
    SceneRecord *record = record_begin(task, &chain_run->scene_run);
    record->status = STATUS_FAILED;
    record->chain = (int64_t)chain_run->chain + 1;
    record->reason =
        scene_run_is_cancelled(task->run, &chain_run->scene_run) ? task->run->halt_reason : reason;
    *chain_run->outcome = record_end(task->run, &chain_run->scene_run, record);
    return task_return(task);
}

static void note_cause(Arena *arena, ChainRun *chain_run, const char *what, bool is_failed_member) {
    size_t count = chain_run->scene_run.scene->extras->chain_count, chain = chain_run->chain;
    if (!chain_run->causes)
        chain_run->causes = ARENA_ARRAY(arena, ChainCause, count);
    const char *text = chain + 1 == count ? arena_format(arena, "the last %s", what)
                                          : arena_format(arena, "chain %zu %s", chain + 1, what);
    chain_run->causes[chain] = (ChainCause){text, is_failed_member};
}

/* A cause that does not lead is cut short, or nested chains would double the message each level. */
static const char *append_cause(Arena *arena, const char *message, const char *cause) {
    enum { MOST_BYTES = 200 };
    int length = 0;
    while (length < MOST_BYTES && cause[length] && cause[length] != '\n')
        length++;
    while (((unsigned char)cause[length] & 0xC0) == 0x80 && length)
        length--;
    return arena_format(arena, "%s; %.*s%s", message, length, cause, cause[length] ? "..." : "");
}

/* The last member that failed leads: a fallback is there because the chains before it may fail, and
 * a chain that was skipped did not apply. */
static const char *explain_chains(Arena *arena, const ChainRun *chain_run) {
    size_t lead = chain_run->chain;
    for (size_t chain = 0; chain <= chain_run->chain; chain++)
        if (chain_run->causes[chain].is_failed_member)
            lead = chain;
    const char *message =
        arena_format(arena, "no chain prepared it; %s", chain_run->causes[lead].text);
    for (size_t chain = 0; chain <= chain_run->chain; chain++)
        if (chain != lead)
            message = append_cause(arena, message, chain_run->causes[chain].text);
    return message;
}

static Flow after_steps(Task *task, void *frame) {
    ChainRun *chain_run = frame;
    chain_run->chain_try->has_failed = !status_is_success(chain_run->outcome->status);
    if (chain_run->outcome->status != STATUS_FAILED || !has_fallback(task, chain_run))
        return task_return(task);
    Arena *arena = &task->run->arena;
    note_cause(arena, chain_run,
               arena_format(arena, "ran, but the scene failed: %s", chain_run->outcome->reason),
               false);
    return begin_chain(task, chain_run, chain_run->chain + 1);
}

static Flow after_member(Task *task, void *frame) {
    ChainRun *chain_run = frame;
    Arena *arena = &task->run->arena;
    const Outcome *outcome = &chain_run->member_outcome;
    if (status_is_success(outcome->status)) {
        PassedMember passed = {chain_run->passed, chain_run->member_run.scene, *outcome};
        chain_run->passed = arena_copy(arena, &passed, sizeof passed);
        chain_run->prepared = scope_overlay(arena, chain_run->prepared, outcome->exports);
        chain_run->scene_run.reuse.built_on =
            scope_merge(arena, chain_run->scene_run.reuse.built_on, outcome->built_on);
        return task_go(task, run_next_member);
    }
    chain_run->chain_try->has_failed = true;
    note_cause(arena, chain_run, arena_format(arena, "needs %s", outcome->root),
               outcome->status != STATUS_SKIPPED);
    if (has_fallback(task, chain_run))
        return begin_chain(task, chain_run, chain_run->chain + 1);
    return fail(task, chain_run, explain_chains(arena, chain_run));
}

static Flow run_next_member(Task *task, void *frame) {
    ChainRun *chain_run = frame;
    const SceneRun *scene_run = &chain_run->scene_run;
    if (scene_run_is_cancelled(task->run, scene_run))
        return fail(task, chain_run, NULL);
    if (chain_run->member == current_chain(chain_run)->count) {
        task_go(task, after_steps);
        Attempt attempt = {.scene_run = scene_run,
                           .prepared = chain_run->prepared,
                           .chain = (int)chain_run->chain + 1,
                           .has_fallback = has_fallback(task, chain_run)};
        return perform_steps(task, attempt, chain_run->outcome);
    }
    SceneRun *member = &chain_run->member_run;
    *member = member_run_of(scene_run, current_chain(chain_run)->items[chain_run->member++].scene);
    member->visible = scope_overlay(&task->run->arena, scene_run->visible, chain_run->prepared);
    member->passed = chain_run->passed;
    member->cleanup.chain = chain_run->chain_try;
    task_go(task, after_member);
    return perform_member(task, member, &chain_run->member_outcome);
}

Flow perform_chains(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    if (!scene_run->scene->extras->chain_count || scene_run->scenario_run->mode == MODE_PASSTHROUGH)
        return perform_steps(task, (Attempt){.scene_run = scene_run}, outcome);
    ChainRun *chain_run = TASK_PUSH(task, ChainRun, run_next_member);
    chain_run->scene_run = *scene_run;
    chain_run->frame.usage = scene_run_record_usage(task->run, &chain_run->scene_run);
    chain_run->outcome = outcome;
    return begin_chain(task, chain_run, 0);
}
