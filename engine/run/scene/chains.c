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

typedef struct ChainFrame {
    Frame frame;
    SceneRun scene_run;
    Outcome *outcome;
    size_t chain, member; /* the indices of the next chain and member */
    const Scope *prepared;
    const PassedMember *passed;
    ChainAttempt *chain_attempt;
    ChainCause *causes; /* one for each chain; NULL until a chain has failed */
    SceneRun member_run;
    Outcome member_outcome;
} ChainFrame;

static Flow run_next_member(Task *task, void *frame);

static const RefList *current_chain(const ChainFrame *self) {
    return &self->scene_run.scene->extras->chains[self->chain];
}

static bool has_fallback(const Task *task, const ChainFrame *self) {
    return self->chain + 1 < self->scene_run.scene->extras->chain_count &&
           !scene_run_is_cancelled(task->run, &self->scene_run);
}

static Flow begin_chain(Task *task, ChainFrame *self, size_t chain) {
    self->chain = chain;
    self->chain_attempt = ARENA_NEW(&task->run->arena, ChainAttempt);
    self->chain_attempt->outer = self->scene_run.cleanup.chain;
    self->member = 0;
    self->prepared = NULL;
    self->passed = self->scene_run.passed;
    return task_go(task, run_next_member);
}

/* Records the scene as failed when its chain, not its own steps, ended the attempt. */
static Flow fail(Task *task, ChainFrame *self, const char *reason) {
    if (reason)
        debug_failed_scene(
            task, &self->scene_run,
            scope_overlay(&task->run->arena, self->scene_run.visible, self->prepared), reason);
    SceneRecord *record = record_begin(task, &self->scene_run);
    record->status = STATUS_FAILED;
    record->chain = (int64_t)self->chain + 1;
    record->reason =
        scene_run_is_cancelled(task->run, &self->scene_run) ? task->run->halt_reason : reason;
    *self->outcome = record_end(task->run, &self->scene_run, record);
    return task_return(task);
}

static void note_cause(Arena *arena, ChainFrame *self, const char *what, bool is_failed_member) {
    size_t count = self->scene_run.scene->extras->chain_count, chain = self->chain;
    if (!self->causes)
        self->causes = ARENA_ARRAY(arena, ChainCause, count);
    const char *text = chain + 1 == count ? arena_format(arena, "the last %s", what)
                                          : arena_format(arena, "chain %zu %s", chain + 1, what);
    self->causes[chain] = (ChainCause){text, is_failed_member};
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
static const char *explain_chains(Arena *arena, const ChainFrame *self) {
    size_t lead = self->chain;
    for (size_t chain = 0; chain <= self->chain; chain++)
        if (self->causes[chain].is_failed_member)
            lead = chain;
    const char *message = arena_format(arena, "no chain prepared it; %s", self->causes[lead].text);
    for (size_t chain = 0; chain <= self->chain; chain++)
        if (chain != lead)
            message = append_cause(arena, message, self->causes[chain].text);
    return message;
}

static Flow after_steps(Task *task, void *frame) {
    ChainFrame *self = frame;
    self->chain_attempt->has_failed = !status_is_success(self->outcome->status);
    if (self->outcome->status != STATUS_FAILED || !has_fallback(task, self))
        return task_return(task);
    Arena *arena = &task->run->arena;
    note_cause(arena, self,
               arena_format(arena, "ran, but the scene failed: %s", self->outcome->reason), false);
    return begin_chain(task, self, self->chain + 1);
}

static Flow after_member(Task *task, void *frame) {
    ChainFrame *self = frame;
    Arena *arena = &task->run->arena;
    const Outcome *outcome = &self->member_outcome;
    if (status_is_success(outcome->status)) {
        PassedMember passed = {self->passed, self->member_run.scene, *outcome};
        self->passed = arena_copy(arena, &passed, sizeof passed);
        self->prepared = scope_overlay(arena, self->prepared, outcome->exports);
        self->scene_run.reuse.built_on =
            scope_merge(arena, self->scene_run.reuse.built_on, outcome->built_on);
        return task_go(task, run_next_member);
    }
    self->chain_attempt->has_failed = true;
    note_cause(arena, self, arena_format(arena, "needs %s", outcome->root),
               outcome->status != STATUS_SKIPPED);
    if (has_fallback(task, self))
        return begin_chain(task, self, self->chain + 1);
    return fail(task, self, explain_chains(arena, self));
}

static Flow run_next_member(Task *task, void *frame) {
    ChainFrame *self = frame;
    const SceneRun *scene_run = &self->scene_run;
    if (scene_run_is_cancelled(task->run, scene_run))
        return fail(task, self, NULL);
    if (self->member == current_chain(self)->count) {
        task_go(task, after_steps);
        StepsOptions options = {.scene_run = scene_run,
                                .prepared = self->prepared,
                                .chain = (int)self->chain + 1,
                                .has_fallback = has_fallback(task, self)};
        return perform_steps(task, options, self->outcome);
    }
    SceneRun *member = &self->member_run;
    *member = member_run_of(scene_run, current_chain(self)->items[self->member++].scene);
    member->visible = scope_overlay(&task->run->arena, scene_run->visible, self->prepared);
    member->passed = self->passed;
    member->cleanup.chain = self->chain_attempt;
    task_go(task, after_member);
    return perform_member(task, member, &self->member_outcome);
}

Flow perform_chains(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    if (!scene_run->scene->extras->chain_count || scene_run->scenario_run->mode == MODE_PASSTHROUGH)
        return perform_steps(task, (StepsOptions){.scene_run = scene_run}, outcome);
    ChainFrame *self = TASK_PUSH(task, ChainFrame, run_next_member);
    self->scene_run = *scene_run;
    self->frame.usage = scene_run_record_usage(task->run, &self->scene_run);
    self->outcome = outcome;
    return begin_chain(task, self, 0);
}
