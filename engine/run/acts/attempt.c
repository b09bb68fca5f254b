#include "run/acts/attempt.h"

#include "base/text.h"
#include "run/core/state.h"

#include <sys/wait.h>

bool action_must_stop(const Run *run, Action *action) {
    if (scene_run_is_cancelled(run, action->scene_run)) {
        action->outcome = "cancelled";
        fault_set(&action->fault, &action->arena, NULL, "%s", run->halt_reason);
        return true;
    }
    if (loop_has_reached(run->loop, action->deadline)) {
        action->outcome = "timed_out";
        fault_set(&action->fault, &action->arena, NULL, "timed out after %s",
                  duration_text(action->timeout).text);
        return true;
    }
    return false;
}

void action_conclude(Action *action, VerdictKind kind, const char *message) {
    action->verdict.kind = kind;
    action->verdict.why = (Fault){.message = message};
}

void action_note_exit(Action *action, int status) {
    action->outcome = WIFEXITED(status) ? "exited" : "signalled";
    action->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool note_if_cut(Action *action, const Output *output, const char *field) {
    if (output->total <= output->head.length)
        return false;
    size_t count = 0;
    while (action->cut_fields[count])
        count++;
    action->cut_fields[count] = field;
    return true;
}

const Value *action_output_value(Action *action, const Output *output, const char *field) {
    note_if_cut(action, output, field);
    Value *value = ARENA_NEW(&action->arena, Value);
    *value = (Value){.kind = VALUE_TEXT,
                     .length = (uint32_t)output->head.length,
                     .text = buffer_text(&output->head)};
    return value;
}

const Value *action_output_lines(Action *action, const Output *output, const char *field) {
    const char *text = buffer_text(&output->head);
    Buffer lines = {0};
    for (size_t at = 0, size = 0; at < output->head.length; at += size ? size : 1) {
        size = utf8_decode(text + at, output->head.length - at, NULL);
        if (text[at] == '\n' || text[at] == '\0') {
            while (lines.length && lines.data[lines.length - 1] == '\r')
                lines.length--;
            buffer_add_char(&lines, '\n');
        } else if (size) {
            buffer_add(&lines, text + at, size);
        } else {
            buffer_add_text(&lines, "\xEF\xBF\xBD");
        }
    }
    if (!note_if_cut(action, output, field) && lines.length && lines.data[lines.length - 1] != '\n')
        buffer_add_char(&lines, '\n');
    const Value *value = value_bytes(&action->arena, buffer_text(&lines), lines.length);
    buffer_free(&lines);
    return value;
}

bool step_reads_result(const Step *step) {
    return step->expect || step->capture || value_get_option(step->definition, "skip_if") ||
           (step->kind == ACT_RUN && value_get_option(step->definition, "timeout_after_match"));
}

bool step_option_is_on(const Step *step, const char *option) {
    const Value *written = value_get_option(step->definition, option);
    bool is_on = false;
    return written && value_to_bool(written, &is_on) && is_on;
}

bool action_option_text(Action *action, const char *option, const Value **text) {
    const Value *written = value_get_option(action->step->definition, option);
    if (!written)
        return true;
    *text = template_expand_text(&action->arena, written, action->scope, &action->fault);
    return *text != NULL;
}
