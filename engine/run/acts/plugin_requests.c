#include "run/acts/plugin_requests.h"

#include "process/port.h"
#include "run/acts/contracts.h"
#include "run/acts/service.h"
#include "run/acts/verdict.h"
#include "run/open/folders.h"
#include "run/records/services.h"
#include "scenario/model/deferred.h"
#include "scenario/text/reference.h"
#include "step/check/judge.h"

#include <errno.h>
#include <string.h>

/* The first failure or skip counts. An objection gives way to either. */
static bool has_verdict(const StepAttempt *attempt) {
    VerdictKind kind = attempt->verdict.kind;
    return attempt->fault.message || kind == VERDICT_SKIPPED || kind == VERDICT_WRONG;
}

static void give_verdict(StepAttempt *attempt, VerdictKind kind, Fault why) {
    if (!has_verdict(attempt))
        attempt->verdict = (StepVerdict){kind, .why = why};
}

static void fail_with(StepAttempt *attempt, Fault fault) {
    if (!fault.message || has_verdict(attempt))
        return;
    attempt->fault = fault;
    attempt->verdict = (StepVerdict){0};
}

static void fail(StepAttempt *attempt, const char *message) {
    fail_with(attempt, (Fault){.message = message});
}

static void set_result(PluginCall *plugin_call, const Value *name, const Value *value) {
    for (size_t i = 0; i < plugin_call->results.count; i += 2) {
        if (text_equal(plugin_call->results.items[i]->text, name->text)) {
            plugin_call->results.items[i + 1] = value;
            return;
        }
    }
    VEC_PUSH(plugin_call->results, name);
    VEC_PUSH(plugin_call->results, value);
}

static void mark_cut(StepAttempt *attempt, const char *name) {
    size_t count = 0;
    while (attempt->cut_fields[count] && !text_equal(attempt->cut_fields[count], name))
        count++;
    if (count + 1 < COUNT_OF(attempt->cut_fields))
        attempt->cut_fields[count] = name;
    else
        fail(attempt, "too many results are cut short");
}

/* The rest of the step sees the export too. */
static void set_export(Run *run, StepAttempt *attempt, const Value *name, const Value *value) {
    if (!name->length || strchr(name->text, '=')) {
        fail(attempt,
             arena_format(&attempt->arena, "'%s' cannot be a variable's name", name->text));
    } else if (template_text_of(&attempt->arena, value)->length > VARIABLE_LIMIT) {
        fail(attempt,
             arena_format(&attempt->arena, "the variable '%s' is larger than the limit of %d MiB",
                          name->text, VARIABLE_LIMIT_MIB));
    } else {
        VEC_PUSH(attempt->exports, name);
        VEC_PUSH(attempt->exports, value);
        /* In the run's arena: a scope's address must never come again, as caches go by it. */
        attempt->scope = scope_set(&run->arena, attempt->scope, name->text, value);
    }
}

static void attach(StepAttempt *attempt, const char *name, const Value *bytes) {
    Fault fault = {0};
    if (!attachments_add(attempt->attachments, name, bytes, &fault))
        fail_with(attempt, fault);
}

static void assert_variables(Run *run, StepAttempt *attempt, const Value *expectations) {
    Fault fault = {0};
    CheckContext context = verdict_check_context(run->secrets, attempt->scene_run);
    golden_files_allow(run, attempt, expectations, &context);
    if (judge_variables(&attempt->arena, expectations, attempt->scope, &context, &fault))
        return;
    if (fault_is_wrong_result(&fault))
        give_verdict(attempt, VERDICT_WRONG, fault);
    else
        fail_with(attempt, fault);
}

static const Value *find_free_port(Run *run, Arena *arena, Fault *fault) {
    if (!run->acts->given_ports)
        run->acts->given_ports = ARENA_NEW(&run->arena, PortSet);
    int port = port_find_free(run->acts->given_ports);
    if (!port)
        fault_set(fault, arena, NULL, "there is no free port: %s", strerror(errno));
    return port ? value_integer(arena, port) : NULL;
}

static bool expect_holds(Run *run, const PluginCall *plugin_call) {
    const StepAttempt *attempt = plugin_call->attempt;
    Arena scratch = {0};
    CheckContext context = verdict_check_context(run->secrets, attempt->scene_run);
    Subject subject = {.fields = value_collection(&scratch, VALUE_MAP, plugin_call->results.items,
                                                  plugin_call->results.count),
                       .cut_fields = attempt->cut_fields,
                       .context = &context};
    bool holds =
        judge_expect(&scratch, attempt->step->expect, &subject, attempt->scope, &(Fault){0});
    arena_free(&scratch);
    return holds;
}

/* Only a path that plainly starts at another result is known not to lead into `result`. */
static bool path_may_read(const PluginCall *plugin_call, const Value *path, const char *result) {
    if (!path) /* a capture without `from` */
        return text_equal(result, "body");
    if (!value_is_scalar(path))
        return true;
    size_t length = strcspn(path->text, ".[");
    for (size_t i = 0; i < plugin_call->results.count; i += 2) {
        const Value *name = plugin_call->results.items[i];
        if (name->length == length && memcmp(name->text, path->text, length) == 0)
            return text_equal(name->text, result);
    }
    DeclaredList declared = plugin_call->attempt->step->declared->results;
    for (size_t i = 0; i < declared.count; i++) {
        const char *name = declared.items[i].name;
        if (strlen(name) == length && text_starts_with(path->text, name))
            return text_equal(name, result);
    }
    return true;
}

/* `conditions` is NULL, a mapping as in `expect`, or a list of those. */
static bool conditions_may_read(const PluginCall *plugin_call, const Value *conditions,
                                const char *result) {
    for (size_t i = 0; conditions && !value_is_scalar(conditions) && i < conditions->length; i++)
        if (conditions->kind == VALUE_LIST
                ? conditions_may_read(plugin_call, conditions->items[i], result)
                : path_may_read(plugin_call, value_key_at(conditions, i), result))
            return true;
    return false;
}

static bool step_may_read(const PluginCall *plugin_call, const char *result) {
    const Step *step = plugin_call->attempt->step;
    for (size_t i = 0; step->capture && i < step->capture->length; i++) {
        const Value *rule = value_at(step->capture, i);
        const Value *path = rule->kind == VALUE_MAP ? value_get_option(rule, "from") : rule;
        if (path_may_read(plugin_call, path, result))
            return true;
    }
    return conditions_may_read(plugin_call, step->expect, result) ||
           conditions_may_read(plugin_call, value_get_option(step->definition, "skip_if"), result);
}

const Value *plugin_call_unread_results(const PluginCall *plugin_call) {
    Arena *arena = &plugin_call->attempt->arena;
    DeclaredList declared = plugin_call->attempt->step->declared->results;
    ValueVec names = {0};
    for (size_t i = 0; i < declared.count; i++)
        if (!step_may_read(plugin_call, declared.items[i].name))
            VEC_PUSH(names, value_text(arena, declared.items[i].name));
    return value_finish(arena, VALUE_LIST, &names);
}

static void check_openapi(Run *run, const PluginCall *plugin_call, const Value *response) {
    StepAttempt *attempt = plugin_call->attempt;
    const char *message = NULL;
    ContractOutcome outcome =
        contracts_judge(run, attempt, plugin_call->options, response, &message);
    if (outcome == CONTRACT_BROKEN)
        give_verdict(attempt, VERDICT_OBJECTED, (Fault){.message = message});
    else if (outcome == CONTRACT_UNDECIDED)
        fail(attempt, message);
    else if (outcome == CONTRACT_BODY_UNCHECKED)
        attempt_warn(run, attempt, message);
}

static const Value *open_resource(Task *task, StepAttempt *attempt, Message request, Fault *fault) {
    if (!attempt->step->opens) {
        fault->message =
            "the plugin opens a folder or a service, but does not declare INSDOG_OPENS";
        return NULL;
    }
    if (request.kind == WIRE_START_SERVICE)
        return service_start_for_plugin(task, attempt, request.parts[0], request.parts[1], fault);
    const char *path = folder_open(task->run, attempt->scene_run, attempt->openings, fault);
    return path ? value_text(&attempt->arena, path) : NULL;
}

static const Value *defer(Run *run, StepAttempt *attempt, Message request, Fault *fault) {
    if (!(attempt->step->declared->flags & INSDOG_DEFERS)) {
        fault->message = "the plugin defers a step, but does not declare INSDOG_DEFERS";
        return NULL;
    }
    Arena *arena = &run->arena;
    const Scene *closer = deferred_scene_of_act(arena, attempt->scene_run->scene, attempt->step,
                                                value_copy(arena, request.parts[0]),
                                                value_copy(arena, request.parts[1]));
    debt_defer(run, attempt->scene_run, attempt->openings, closer, attempt->scene_run->visible);
    return value_bool(true);
}

/* As for `skip_if`, a value that is not there does not meet the expectations. */
static const Value *judge_mapping(Run *run, StepAttempt *attempt, Message question, Fault *fault) {
    CheckContext context = verdict_check_context(run->secrets, attempt->scene_run);
    Subject subject = {.fields = question.parts[0],
                       .cut_fields = (const char *const[]){NULL},
                       .context = &context};
    Fault found = {0};
    bool holds = judge_expect(&attempt->arena, question.parts[1], &subject, attempt->scope, &found);
    if (holds || fault_is_wrong_result(&found))
        return value_integer(&attempt->arena, holds);
    *fault = (Fault){.message = found.message};
    return NULL;
}

static const Value *look_up_variable(const StepAttempt *attempt, const char *name) {
    uses_note_name(name);
    return scope_get(attempt->scope, name);
}

static void note_file(StepAttempt *attempt, const char *path, FileUse use) {
    if (*path != '/')
        path = arena_format(&attempt->arena, "%s/%s", scene_run_folder(attempt->scene_run), path);
    uses_note_file(path, use);
}

static const Value *answer_question(Task *task, const PluginCall *plugin_call, Message question) {
    StepAttempt *attempt = plugin_call->attempt;
    Fault fault = {0};
    const Value *answer = NULL;
    if (question.kind == WIRE_VARIABLE)
        answer = look_up_variable(attempt, question.parts[0]->text);
    else if (question.kind == WIRE_READS_FILE)
        note_file(attempt, question.parts[0]->text, FILE_IS_READ);
    else if (question.kind == WIRE_WRITES_FILE)
        note_file(attempt, question.parts[0]->text, FILE_IS_WRITTEN);
    else if (question.kind == WIRE_EXPAND)
        answer = template_expand(&attempt->arena, question.parts[0], attempt->scope, &fault);
    else if (question.kind == WIRE_EXPECT_HOLDS)
        answer = expect_holds(task->run, plugin_call) ? value_bool(true) : NULL;
    else if (question.kind == WIRE_READS_RESULT)
        answer = step_may_read(plugin_call, question.parts[0]->text) ? value_bool(true) : NULL;
    else if (question.kind == WIRE_FREE_PORT)
        answer = find_free_port(task->run, &attempt->arena, &fault);
    else if (question.kind == WIRE_UNIT_BEGAN)
        answer = value_integer(&attempt->arena, task->unit.began);
    else if (question.kind == WIRE_RECALL)
        answer = scope_get(task->unit.notes, question.parts[0]->text);
    else if (question.kind == WIRE_MEETS)
        answer = judge_mapping(task->run, attempt, question, &fault);
    else if (question.kind == WIRE_SERVICE_STATE)
        answer = service_describe(task->run, question.parts[0]->text, task->unit.log_sizes,
                                  &attempt->arena, &fault);
    else if (question.kind == WIRE_SIGNAL_SERVICE)
        answer = service_signal(task->run, question.parts[0]->text, question.parts[1]->text,
                                &attempt->arena, &fault);
    else if (question.kind == WIRE_DEFER)
        answer = defer(task->run, attempt, question, &fault);
    else if (question.kind != WIRE_RELEASE_OTHERS)
        answer = open_resource(task, attempt, question, &fault);
    fail_with(attempt, fault);
    return answer;
}

bool plugin_request_handle(Task *task, PluginCall *plugin_call, Message message,
                           const Value **answer) {
    StepAttempt *attempt = plugin_call->attempt;
    const Value *const *parts = message.parts;
    switch (message.kind) {
    case WIRE_FAIL:
        give_verdict(attempt, VERDICT_WRONG,
                     (Fault){.message = parts[0]->length ? parts[0]->text : "it failed"});
        break;
    case WIRE_ERROR:
        fail(attempt, parts[0]->text);
        break;
    case WIRE_OBJECTION:
        if (!judge_expects_field(attempt->step->expect, parts[0]->text))
            give_verdict(attempt, VERDICT_OBJECTED, (Fault){.message = parts[1]->text});
        break;
    case WIRE_UNTRUSTED:
        if (step_may_read(plugin_call, parts[0]->text))
            fail(attempt, parts[1]->text);
        break;
    case WIRE_WARNING:
        attempt_warn(task->run, attempt, parts[0]->text);
        break;
    case WIRE_SKIP:
        give_verdict(attempt, VERDICT_SKIPPED, (Fault){.message = parts[0]->text});
        break;
    case WIRE_RESULT:
        set_result(plugin_call, parts[0], parts[1]);
        break;
    case WIRE_CUT:
        mark_cut(attempt, parts[0]->text);
        break;
    case WIRE_EXPORT:
        set_export(task->run, attempt, parts[0], parts[1]);
        break;
    case WIRE_EXPLAIN:
        output_add(&attempt->details, parts[0]->text, parts[0]->length);
        output_add(&attempt->details, "\n", 1);
        break;
    case WIRE_ATTACH:
        attach(attempt, parts[0]->text, parts[1]);
        break;
    case WIRE_SECRET:
        secrets_add(task->run->secrets, parts[0]);
        break;
    case WIRE_REMEMBER: {
        Arena *arena = &task->run->arena;
        attempt->notes = scope_set(arena, attempt->notes, arena_strdup(arena, parts[0]->text),
                                   value_copy(arena, parts[1]));
        break;
    }
    case WIRE_OPENAPI:
        check_openapi(task->run, plugin_call, parts[0]);
        break;
    case WIRE_ASSERT:
        assert_variables(task->run, attempt, parts[0]);
        break;
    default:
        *answer =
            message.kind >= WIRE_VARIABLE ? answer_question(task, plugin_call, message) : NULL;
        return message.kind >= WIRE_VARIABLE;
    }
    return false;
}
