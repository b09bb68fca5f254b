#include "run/acts/verdict.h"

#include "base/files.h"
#include "run/acts/command_files.h"
#include "run/acts/variable_advice.h"
#include "run/core/masking.h"
#include "scenario/text/source.h"
#include "step/check/judge.h"

#include <errno.h>
#include <string.h>

void golden_files_allow(const Run *run, StepAttempt *attempt, const Value *expectations,
                        CheckContext *context) {
    if (!run->options->updates_files || step_option_is_on(attempt->step, "expect_failure"))
        return;
    context->updatable = expectations;
    context->drafts = &attempt->golden_drafts;
}

static bool refuse(StepAttempt *attempt, const GoldenDraft *draft, const char *cause) {
    return fault_set(&attempt->fault, &attempt->arena, draft->at, "cannot update %s: %s",
                     draft->name->text, cause);
}

static bool write_draft(Run *run, StepAttempt *attempt, const GoldenDraft *draft) {
    const Value *content = draft->content;
    void *digest = map_number(hash_bytes(content->text, content->length) | 1);
    if (!folder_make(path_folder(&attempt->arena, draft->path), (S_IRWXU | S_IRWXG | S_IRWXO)))
        return refuse(attempt, draft, strerror(errno));
    void *earlier =
        map_get(&run->acts->golden_files, source_identity(&attempt->arena, draft->path));
    if (earlier)
        return earlier == digest || !draft->is_changed ||
               refuse(attempt, draft, "another check in this run wants different content in it");
    if (draft->is_changed && !file_replace(draft->path, content->text, content->length))
        return refuse(attempt, draft, strerror(errno));
    const char *identity = source_identity(&run->arena, draft->path);
    *map_slot(&run->acts->golden_files, identity) = digest;
    const char *shown = path_within(source_identity(&attempt->arena, "."), identity);
    if (draft->is_changed)
        events_notice(&run->events, false, "updated %s", shown ? shown : identity);
    return true;
}

/* Writes the drafts of a step that has passed, or else sets the attempt's fault. */
static void golden_files_write(Run *run, StepAttempt *attempt) {
    bool is_fine = true;
    for (const GoldenDraft *draft = attempt->golden_drafts; is_fine && draft; draft = draft->next)
        if (draft->is_changed && masking_changes(run->secrets, draft->content))
            is_fine = refuse(attempt, draft, "the value holds a secret");
    /* Files that are right as they are come first, so that no other draft replaces them. */
    for (int changed = 0; changed <= 1; changed++)
        for (const GoldenDraft *draft = attempt->golden_drafts; is_fine && draft;
             draft = draft->next)
            if (draft->is_changed == changed)
                is_fine = write_draft(run, attempt, draft);
}

/* Returns the fault of the first capture that found nothing. */
static Fault capture(Run *run, StepAttempt *attempt, Subject *subject) {
    Fault uncaptured = {0};
    if (attempt->fields)
        judge_capture(&attempt->arena, attempt->step->capture, subject, attempt->scope,
                      &attempt->exports, &uncaptured);
    if (attempt->exports.count && attempt->scene_run->scenario_run->scenario->secrets.count) {
        const Value *exports = value_collection(&attempt->arena, VALUE_MAP, attempt->exports.items,
                                                attempt->exports.count);
        masking_learn_secrets(run->secrets, attempt->scene_run->scenario_run->scenario,
                              scope_set_all(&attempt->arena, NULL, exports));
    }
    return uncaptured;
}

/* Users' text is as written, not escaped, so that a secret in it can still be masked. */
static void write_condition(Buffer *out, const Value *value) {
    for (size_t i = 0; value->kind == VALUE_MAP && i < value->length; i++) {
        const Value *part = value_at(value, i);
        buffer_format(out, "%s%s%s", i ? " and " : "", value_key_at(value, i)->text,
                      part->kind == VALUE_MAP ? " " : ": ");
        write_condition(out, part);
    }
    if (value->kind != VALUE_MAP)
        value_write_text(out, value);
}

static bool is_skipped(const StepAttempt *attempt) {
    return attempt->verdict.kind == VERDICT_SKIPPED;
}

/* A crash must not hide behind a skip, unless the condition asks for it. A condition on a value
 * that is not there, such as `signal`, is not met, which leaves the step to its own checks. */
static void try_skip_condition(StepAttempt *attempt, Subject *subject, const Value *condition) {
    Fault fault = {0};
    if (attempt->verdict.crash && !judge_expects_field(condition, "signal"))
        return;
    if (judge_expect(&attempt->arena, condition, subject, attempt->scope, &fault)) {
        Buffer reason = {0};
        buffer_add_text(&reason, "skip_if holds: ");
        write_condition(&reason, condition);
        attempt_conclude(attempt, VERDICT_SKIPPED, buffer_finish(&reason, &attempt->arena));
    } else if (!fault_is_mismatch(&fault) && !fault.lacks_value) {
        attempt->fault = fault;
        attempt->fault.message = arena_format(&attempt->arena, "skip_if: %s", fault.message);
        attempt->fault.lacks_json = false; /* the step's own checks were never reached */
    }
}

/* One condition that holds is enough, even if another could not be decided. */
static void try_skip_conditions(StepAttempt *attempt, Subject *subject) {
    const Value *written = value_get_option(attempt->step->definition, "skip_if");
    if (value_is_blank(written))
        return;
    if (written->kind == VALUE_MAP)
        try_skip_condition(attempt, subject, written);
    for (size_t i = 0; written->kind == VALUE_LIST && i < written->length && !is_skipped(attempt);
         i++)
        try_skip_condition(attempt, subject, written->items[i]);
    if (is_skipped(attempt))
        attempt->fault = (Fault){0};
}

/* Every entry is judged, so that neither an objection nor a wrong result hides one that cannot be.
 * An act that objected and gave no result at all leaves nothing to judge. */
static void expect_failure(StepAttempt *attempt, Subject *subject) {
    if (attempt->verdict.crash)
        fault_set(&attempt->fault, &attempt->arena, NULL,
                  "%s, and expect_failure does not cover a crash", attempt->verdict.crash);
    if (attempt->fault.message)
        return;
    const Value *expect = attempt->step->expect;
    bool has_failed = attempt->verdict.kind == VERDICT_OBJECTED;
    bool has_result = attempt->fields && (attempt->fields->length || !has_failed);
    for (size_t i = 0; has_result && expect && i < expect->length; i++) {
        const Value *entry = value_collection(&attempt->arena, VALUE_MAP, expect->items + 2 * i, 2);
        Fault fault = {0};
        if (judge_expect(&attempt->arena, entry, subject, attempt->scope, &fault))
            continue;
        has_failed = true;
        if (!fault_is_wrong_result(&fault)) {
            attempt->fault = fault;
            attempt->fault.message = arena_format(
                &attempt->arena, "%s; expect_failure does not cover a check that cannot be judged",
                fault.message);
            return;
        }
    }
    if (!has_failed)
        fault_set(&attempt->fault, &attempt->arena, NULL,
                  "it succeeded, but expect_failure is set");
}

CheckContext verdict_check_context(Secrets *secrets, const SceneRun *scene_run) {
    return (CheckContext){.folder = scene_run_folder(scene_run), .secrets = secrets};
}

/* Leaves the verdict as the act gave it if the step's checks do not change it, and else sets it to
 * passed, with the attempt's fault if they fail. */
static void judge_result(Run *run, StepAttempt *attempt, Subject *subject, CheckContext *context) {
    StepVerdict *verdict = &attempt->verdict;
    bool is_inverted = step_option_is_on(attempt->step, "expect_failure");
    if (is_inverted && verdict->kind == VERDICT_WRONG)
        verdict->kind = VERDICT_OBJECTED;
    if (attempt->fields && !attempt->fault.message &&
        (verdict->kind == VERDICT_PASSED || verdict->kind == VERDICT_OBJECTED))
        try_skip_conditions(attempt, subject);
    if (is_skipped(attempt))
        return;
    golden_files_allow(run, attempt, attempt->step->expect, context);
    if (is_inverted) {
        expect_failure(attempt, subject);
        attempt_conclude(attempt, VERDICT_PASSED, NULL);
    } else if (verdict->kind == VERDICT_PASSED && attempt->fields && !attempt->fault.message) {
        judge_expect(&attempt->arena, attempt->step->expect, subject, attempt->scope,
                     &attempt->fault);
    }
}

/* Captures come first, even of a step that fails: what it printed may be a secret. */
void verdict_decide(Run *run, StepAttempt *attempt) {
    StepVerdict *verdict = &attempt->verdict;
    CheckContext context = verdict_check_context(run->secrets, attempt->scene_run);
    Subject subject = {
        .fields = attempt->fields, .cut_fields = attempt->cut_fields, .context = &context};
    Fault uncaptured = capture(run, attempt, &subject);
    judge_result(run, attempt, &subject, &context);
    if (subject.warning)
        attempt_warn(run, attempt, subject.warning);
    if (verdict->kind == VERDICT_PASSED && !attempt->fault.message)
        attempt->fault = uncaptured;
    if (verdict->kind == VERDICT_PASSED && !attempt->fault.message)
        golden_files_write(run, attempt);
    command_files_attach(attempt,
                         verdict_status(verdict->kind) == STATUS_FAILED || attempt->fault.message);
    if (verdict->kind <= VERDICT_SKIPPED && attempt->fault.message) {
        verdict->kind = fault_is_wrong_result(&attempt->fault) ? VERDICT_WRONG : VERDICT_UNJUDGED;
        verdict->why = attempt->fault;
    }
    if (verdict->crash && verdict_status(verdict->kind) == STATUS_FAILED)
        verdict->kind = VERDICT_UNJUDGED;
    advise_after_step(run, attempt);
}

enum { REASON_END = 1024 };

ConditionVerdict condition_judge(Run *run, const SceneRun *scene_run, const Value *condition,
                                 const Scope *scope, const char **reason) {
    if (!condition)
        return CONDITION_MET;
    Arena scratch = {0};
    Fault fault = {0};
    CheckContext context = verdict_check_context(run->secrets, scene_run);
    ConditionVerdict verdict = CONDITION_MET;
    if (!judge_variables(&scratch, condition, scope, &context, &fault)) {
        verdict = fault_is_mismatch(&fault) ? CONDITION_UNMET : CONDITION_UNDECIDED;
        const char *text = arena_format(
            &scratch, "its `if` %s: %s",
            verdict == CONDITION_UNMET ? "is not met" : "cannot be judged", fault.message);
        *reason = excerpt_text(&run->arena, run->secrets, text, strlen(text), REASON_END);
    }
    arena_free(&scratch);
    return verdict;
}
