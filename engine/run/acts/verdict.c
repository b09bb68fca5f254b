#include "run/acts/verdict.h"

#include "run/acts/variable_advice.h"
#include "run/core/masking.h"
#include "run/scene/golden_files.h"
#include "step/check/judge.h"

/* Returns the fault of the first capture that found nothing. */
static Fault capture(Run *run, Action *action, Subject *subject) {
    Fault uncaptured = {0};
    if (action->fields)
        judge_capture(&action->arena, action->step->capture, subject, action->scope,
                      &action->exports, &uncaptured);
    if (action->exports.count && action->scene_run->scenario_run->scenario->secrets.count) {
        const Value *exports = value_collection(&action->arena, VALUE_MAP, action->exports.items,
                                                action->exports.count);
        masking_learn_secrets(run, action->scene_run->scenario_run,
                              scope_set_all(&action->arena, NULL, exports));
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

/* A crash must not hide behind a skip, unless the condition asks for it. A condition on a value
 * that is not there, such as `signal`, is not met, which leaves the step to its own checks. */
static void try_skip_condition(Action *action, Subject *subject, const Value *condition) {
    Fault fault = {0};
    if (action->crash && !judge_expects_field(condition, "signal"))
        return;
    if (judge_expect(&action->arena, condition, subject, action->scope, &fault)) {
        Buffer reason = {0};
        buffer_add_text(&reason, "skip_if holds: ");
        write_condition(&reason, condition);
        action->skip = buffer_finish(&reason, &action->arena);
    } else if (!fault_is_mismatch(&fault) && !fault.lacks_value) {
        action->fault = fault;
        action->fault.message = arena_format(&action->arena, "skip_if: %s", fault.message);
        action->fault.lacks_json = false; /* the step's own checks were never reached */
    }
}

/* One condition that holds is enough, even if another could not be decided. */
static void try_skip_conditions(Action *action, Subject *subject) {
    const Value *written = value_get_option(action->step->definition, "skip_if");
    if (value_is_blank(written))
        return;
    if (written->kind == VALUE_MAP)
        try_skip_condition(action, subject, written);
    for (size_t i = 0; written->kind == VALUE_LIST && i < written->length && !action->skip; i++)
        try_skip_condition(action, subject, written->items[i]);
    if (action->skip)
        action->fault = (Fault){0};
}

static void expect_success(Action *action, Subject *subject) {
    if (action->objection)
        action->fault = (Fault){.message = action->objection};
    else if (action->fields && !action->fault.message)
        judge_expect(&action->arena, action->step->expect, subject, action->scope, &action->fault);
}

/* Every entry is judged, so that neither an objection nor a wrong result hides one that cannot be.
 * An act that objected and gave no result at all leaves nothing to judge. */
static void expect_failure(Action *action, Subject *subject) {
    if (action->crash)
        fault_set(&action->fault, &action->arena, NULL,
                  "%s, and expect_failure does not cover a crash", action->crash);
    if (action->fault.message)
        return;
    const Value *expect = action->step->expect;
    bool has_failed = action->objection != NULL;
    bool has_result = action->fields && (action->fields->length || !has_failed);
    for (size_t i = 0; has_result && expect && i < expect->length; i++) {
        const Value *entry = value_collection(&action->arena, VALUE_MAP, expect->items + 2 * i, 2);
        Fault fault = {0};
        if (judge_expect(&action->arena, entry, subject, action->scope, &fault))
            continue;
        has_failed = true;
        if (!fault_is_wrong_result(&fault)) {
            action->fault = fault;
            action->fault.message = arena_format(
                &action->arena, "%s; expect_failure does not cover a check that cannot be judged",
                fault.message);
            return;
        }
    }
    if (!has_failed)
        fault_set(&action->fault, &action->arena, NULL, "it succeeded, but expect_failure is set");
}

CheckContext verdict_check_context(Run *run, const SceneRun *scene_run) {
    return (CheckContext){.folder = scene_run_folder(scene_run), .secrets = run->secrets};
}

/* Captures come first, even of a step that fails: what it printed may be a secret. */
void verdict_decide(Run *run, Action *action) {
    CheckContext context = verdict_check_context(run, action->scene_run);
    Subject subject = {
        .fields = action->fields, .cut_fields = action->cut_fields, .context = &context};
    Fault uncaptured = capture(run, action, &subject);
    if (action->fields && !action->fault.message && !action->skip)
        try_skip_conditions(action, &subject);
    if (action->skip)
        return;
    golden_files_allow(run, action, action->step->expect, &context);
    if (step_option_is_on(action->step, "expect_failure"))
        expect_failure(action, &subject);
    else
        expect_success(action, &subject);
    if (!action->fault.message)
        action->fault = uncaptured;
    if (!action->fault.message)
        golden_files_write(run, action);
    advise_after_step(run, action);
}
