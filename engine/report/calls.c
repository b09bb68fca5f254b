#include "report/calls.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

const StepRecord *calls_skip(const SceneRecord *scene, const StepRecord *step) {
    const StepRecord *next = step + 1;
    while (next < scene->steps + scene->step_count && next->depth > step->depth)
        next++;
    return next;
}

const StepRecord *calls_caller(const StepRecord *step) {
    if (!step->depth)
        return NULL;
    const StepRecord *caller = step;
    while (caller->depth >= step->depth)
        caller--;
    return caller;
}

/* A call can also fail by its own `expect` or `capture`, after a step that was expected to fail.
 * One that failed within says where, or quotes the step. */
static bool blames(const StepRecord *call, const StepRecord *step) {
    return !call->message || !step->message || text_starts_with(call->message, "in '") ||
           strstr(call->message, step->message);
}

const StepRecord *calls_cause(const SceneRecord *scene, const StepRecord *call) {
    if (call->status != STATUS_FAILED)
        return NULL;
    const StepRecord *last = calls_skip(scene, call) - 1;
    while (last->depth > call->depth + 1)
        last--;
    return last != call && last->status == STATUS_FAILED && blames(call, last) ? last : NULL;
}

const StepRecord *calls_innermost_cause(const SceneRecord *scene, const StepRecord *step) {
    for (const StepRecord *cause; (cause = calls_cause(scene, step));)
        step = cause;
    return step;
}

const char *calls_describe(Arena *arena, const StepRecord *step, const char *lead) {
    Buffer text = {0};
    while (step && (step = calls_caller(step))) {
        buffer_format(&text, "\n%s%s", lead, step->name ? step->name : "call");
        if (step->file)
            buffer_format(&text, " (%s:%" PRId64 ")", step->file, step->line);
    }
    return buffer_finish(&text, arena);
}
