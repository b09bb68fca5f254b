#include "run/action.h"

bool action_must_stop(Run *run, Action *action) {
    if (call_is_cancelled(run, action->call)) {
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

const Value *action_output_value(Action *action, const Output *output, const char *field) {
    if (output->total > output->head.length)
        action->cut_fields[action->cut_fields[0] != NULL] = field;
    Value *value = ARENA_NEW(&action->arena, Value);
    *value = (Value){.kind = VALUE_TEXT,
                     .length = (uint32_t)output->head.length,
                     .text = buffer_text(&output->head)};
    return value;
}

bool action_option_text(Action *action, const char *option, const Value **text) {
    const Value *written = value_get_option(action->step->definition, option);
    if (!written)
        return true;
    *text = template_expand_text(&action->arena, written, action->scope, &action->fault);
    return *text != NULL;
}
