#include "run/scene/control.h"

#include "run/acts/step_name.h"
#include "run/acts/verdict.h"
#include "run/core/masking.h"
#include "run/open/debt.h"
#include "scenario/text/limits.h"
#include "step/variables/template.h"

enum { ITEM_END = 40 };

static void record_unstarted(Run *run, SceneAttempt *scene_attempt, const Step *step, Status status,
                             const char *message) {
    StepRecord record = {.name = step_name_for_record(&run->arena, run->secrets, step),
                         .act = step->act->text,
                         .status = status,
                         .outcome = status == STATUS_SKIPPED ? "left_out" : "not_started",
                         .exit_code = -1,
                         .attempt = scene_attempt->number,
                         .message = message,
                         .file = scene_attempt->scene_run->scene->place.source->path,
                         .line = step->act->line};
    scene_attempt_add_record(run, scene_attempt, record);
    scene_attempt->verdict = VERDICT_UNJUDGED;
    if (status == STATUS_SKIPPED)
        scene_attempt->last.status = STATUS_PASSED;
}

static Flow perform_if_met(Task *task, SceneAttempt *scene_attempt, const Step *step) {
    const char *reason = NULL;
    ConditionVerdict verdict = condition_judge(task->run, scene_attempt->scene_run, step->condition,
                                               scene_attempt->scope, &reason);
    if (verdict == CONDITION_MET)
        return perform_step(task, scene_attempt, step);
    record_unstarted(task->run, scene_attempt, step,
                     verdict == CONDITION_UNMET ? STATUS_SKIPPED : STATUS_FAILED, reason);
    return FLOW_GO;
}

typedef struct ForEach {
    Frame frame;
    SceneAttempt *scene_attempt;
    const Step *step;
    const Value *items;
    size_t next;
    const Scope *scope, *captured; /* the scene's, without the item's variable */
    Value *lists;                  /* by the step's captures, each with room for all items */
    StepRecord skip;               /* of the first item that was skipped; else it has no message */
} ForEach;

static size_t capture_count(const Step *step) {
    return step->capture ? step->capture->length : 0;
}

static void set_variable(Run *run, ForEach *self, const char *name, const Value *value) {
    self->scope = scope_set(&run->arena, self->scope, name, value);
    self->captured = scope_set(&run->arena, self->captured, name, value);
}

/* Gives the scene the captures of the items that have passed so far. */
static void publish_captures(Run *run, ForEach *self) {
    SceneAttempt *scene_attempt = self->scene_attempt;
    scene_attempt->scope = self->scope;
    scene_attempt->captured = self->captured;
    for (size_t i = 0; i < capture_count(self->step); i++) {
        const char *name = value_key_at(self->step->capture, i)->text;
        const Value *list = arena_copy(&run->arena, &self->lists[i], sizeof *list);
        scene_attempt->scope = scope_set(&run->arena, scene_attempt->scope, name, list);
        scene_attempt->captured = scope_set(&run->arena, scene_attempt->captured, name, list);
    }
}

static Flow finish(Task *task, ForEach *self) {
    publish_captures(task->run, self);
    if (self->skip.message && self->scene_attempt->last.status != STATUS_FAILED)
        self->scene_attempt->last = self->skip;
    self->scene_attempt->item = NULL;
    return task_return(task);
}

/* Captures are gathered. Other exports, such as those of `let`, hold for the next item. */
static void take_exports(Run *run, ForEach *self) {
    const Value *exports = scope_to_map(&run->arena, self->scene_attempt->captured);
    for (size_t i = 0; i < exports->length; i++)
        if (!value_get(self->step->capture, value_key_at(exports, i)->text))
            set_variable(run, self, value_key_at(exports, i)->text, value_at(exports, i));
    for (size_t i = 0; i < capture_count(self->step); i++) {
        const Value *value = value_get(exports, value_key_at(self->step->capture, i)->text);
        if (value)
            ((const Value **)self->lists[i].items)[self->lists[i].length++] = value;
    }
}

static Flow run_next_item(Task *task, void *frame) {
    ForEach *self = frame;
    Run *run = task->run;
    SceneAttempt *scene_attempt = self->scene_attempt;
    if (self->next)
        take_exports(run, self);
    Status status = self->next ? scene_attempt->last.status : STATUS_PASSED;
    if (status == STATUS_SKIPPED && !self->skip.message)
        self->skip = scene_attempt->last;
    if (self->next == self->items->length || status == STATUS_FAILED)
        return finish(task, self);
    if (self->step->capture && debt_is_owed_always(scene_attempt->openings.own)) {
        publish_captures(run, self);
        debt_note_variables(run, scene_attempt->openings.own, scene_attempt->scope,
                            scene_attempt->captured);
    }
    const char *name = value_key_at(self->step->for_each, 0)->text;
    const Value *item = self->items->items[self->next++];
    scene_attempt->scope = scope_set(&run->arena, self->scope, name, item);
    scene_attempt->captured = NULL;
    masking_learn_secrets(run->secrets, scene_attempt->scene_run->scenario_run->scenario,
                          scene_attempt->scope);
    const Value *text = template_text_of(&run->arena, item);
    const char *shown = excerpt_text(&run->arena, run->secrets, text->text, text->length, ITEM_END);
    scene_attempt->item = arena_format(&run->arena, "%s=%s", name, shown ? shown : "");
    return perform_if_met(task, scene_attempt, self->step);
}

/* NULL, with `fault`, unless the step's list is one, and within the limit. */
static const Value *expand_items(Run *run, const SceneAttempt *scene_attempt, const Step *step,
                                 Fault *fault) {
    const Value *items =
        template_expand(&run->arena, value_at(step->for_each, 0), scene_attempt->scope, fault);
    if (items && items->kind != VALUE_LIST)
        fault_set(fault, &run->arena, NULL, "it needs a list, not %s%s", value_describe(items),
                  items->kind == VALUE_TEXT ? "; from_json() reads JSON text" : "");
    else if (items && items->length > LIMIT_FOR_EACH_ITEMS)
        fault_set(fault, &run->arena, NULL, "it is past the limit of %d items",
                  LIMIT_FOR_EACH_ITEMS);
    return fault->message ? NULL : items;
}

static void leave_out_empty_loop(Run *run, SceneAttempt *scene_attempt, const Step *step) {
    const SceneRun *scene_run = scene_attempt->scene_run;
    const Scene *scene = scene_run->scene;
    record_unstarted(run, scene_attempt, step, STATUS_SKIPPED, "the list of its for_each is empty");
    if (role_is_test(scene_run->role) && !scene_run->call && scene->step_count == 1)
        events_notice(&run->events, true,
                      "%s:%d: '%s' tests nothing: the list of its only step is empty",
                      scene->place.source->path, (int)step->act->line, scene->name);
}

/* Whether the step would open again what the state that is being checked has open. */
static bool is_open_already(const SceneRun *scene_run, const Step *step) {
    if (!scene_run->cleanup.checked || !step->opens)
        return false;
    if (step->kind != ACT_CALL)
        return step->kind == ACT_START;
    const SceneExtras *callee = scenario_run_scene(scene_run->scenario_run, step->callee)->extras;
    return callee->closed_by.count || callee->chain_count;
}

Flow perform_controlled_step(Task *task, SceneAttempt *scene_attempt, const Step *step) {
    Run *run = task->run;
    if (is_open_already(scene_attempt->scene_run, step)) {
        record_unstarted(run, scene_attempt, step, STATUS_SKIPPED, "the kept state has it open");
        return FLOW_GO;
    }
    if (!step->for_each)
        return perform_if_met(task, scene_attempt, step);
    Fault fault = {0};
    const Value *items = expand_items(run, scene_attempt, step, &fault);
    if (!items) {
        /* The condition may be there to ask whether the list exists. */
        const char *reason = NULL;
        if (condition_judge(run, scene_attempt->scene_run, step->condition, scene_attempt->scope,
                            &reason) == CONDITION_UNMET)
            record_unstarted(run, scene_attempt, step, STATUS_SKIPPED, reason);
        else
            record_unstarted(
                run, scene_attempt, step, STATUS_FAILED,
                secrets_mask(run->secrets, &run->arena,
                             arena_format(&run->arena, "for_each: %s", fault.message)));
        return FLOW_GO;
    }
    if (!items->length)
        leave_out_empty_loop(run, scene_attempt, step);
    ForEach *self = TASK_PUSH(task, ForEach, run_next_item);
    *self = (ForEach){self->frame,
                      scene_attempt,
                      step,
                      items,
                      .scope = scene_attempt->scope,
                      .captured = scene_attempt->captured,
                      .lists = ARENA_ARRAY(&run->arena, Value, capture_count(step))};
    for (size_t i = 0; i < capture_count(step); i++)
        self->lists[i] = (Value){.kind = VALUE_LIST,
                                 .items = ARENA_ARRAY(&run->arena, const Value *, items->length)};
    return FLOW_GO;
}
