#include "run/acts/attempt.h"

#include "base/text.h"
#include "run/core/state.h"
#include "step/variables/template.h"

#include <sys/wait.h>

bool attempt_must_stop(const Run *run, StepAttempt *attempt) {
    if (scene_run_is_cancelled(run, attempt->scene_run)) {
        attempt->outcome = "cancelled";
        fault_set(&attempt->fault, &attempt->arena, NULL, "%s", run->halt_reason);
        return true;
    }
    if (loop_has_reached(run->loop, attempt->deadline)) {
        attempt->outcome = "timed_out";
        fault_set(&attempt->fault, &attempt->arena, NULL, "timed out after %s",
                  duration_text(attempt->timeout).text);
        return true;
    }
    return false;
}

void attempt_conclude(StepAttempt *attempt, VerdictKind kind, const char *message) {
    attempt->verdict.kind = kind;
    attempt->verdict.why = (Fault){.message = message};
}

void attempt_note_exit(StepAttempt *attempt, int status) {
    attempt->outcome = WIFEXITED(status) ? "exited" : "signalled";
    attempt->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool note_if_cut(StepAttempt *attempt, const Output *output, const char *field) {
    if (output->total <= output->head.length)
        return false;
    size_t count = 0;
    while (attempt->cut_fields[count])
        count++;
    attempt->cut_fields[count] = field;
    return true;
}

const Value *attempt_output_value(StepAttempt *attempt, const Output *output, const char *field) {
    note_if_cut(attempt, output, field);
    Value *value = ARENA_NEW(&attempt->arena, Value);
    *value = (Value){.kind = VALUE_TEXT,
                     .length = (uint32_t)output->head.length,
                     .text = buffer_text(&output->head)};
    return value;
}

const Value *attempt_output_lines(StepAttempt *attempt, const Output *output, const char *field) {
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
    if (!note_if_cut(attempt, output, field) && lines.length &&
        lines.data[lines.length - 1] != '\n')
        buffer_add_char(&lines, '\n');
    const Value *value = value_bytes(&attempt->arena, buffer_text(&lines), lines.length);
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

bool attempt_option_text(StepAttempt *attempt, const char *option, const Value **text) {
    const Value *written = value_get_option(attempt->step->definition, option);
    if (!written)
        return true;
    *text = template_expand_text(&attempt->arena, written, attempt->scope, &attempt->fault);
    return *text != NULL;
}

void attempt_warn(Run *run, StepAttempt *attempt, const char *message) {
    const char *text =
        arena_format(&attempt->arena, "%s:%u: %s", attempt->scene_run->scene->library->source->path,
                     (unsigned)attempt->step->act->line, message);
    if (scope_get(run->acts->warnings, text))
        return;
    run->acts->warnings =
        scope_set(&run->arena, run->acts->warnings, arena_strdup(&run->arena, text), value_null());
    events_notice(&run->events, true, "%s", text);
}
