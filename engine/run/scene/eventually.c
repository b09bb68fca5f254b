#include "run/scene/eventually.h"

#include "base/text.h"
#include "run/core/halt.h"

static bool expands(Action *action, const Value *written) {
    return !written || template_expand(&action->arena, written, action->scope, &(Fault){0});
}

/* Every attempt sees the same variables, so one that is undefined stays so. */
static bool lacks_variable(Action *action) {
    const Step *step = action->step;
    if (!expands(action, step->expect) || !expands(action, step->capture))
        return true;
    if (!text_equal(action->outcome, "not_started"))
        return false;
    bool is_script = step->kind != ACT_PLUGIN && value_is_scalar(step->argument);
    return (!is_script && !expands(action, step->argument)) || !expands(action, step->arguments) ||
           !expands(action, value_get_option(step->definition, "env")) ||
           !expands(action, value_get_option(step->definition, "cwd")) ||
           !expands(action, value_get_option(step->definition, "stdin"));
}

Micros eventually_next_pause(Run *run, Action *action, Waiting *waiting, Micros scene_deadline) {
    Eventually eventually = action->step->eventually;
    if (!eventually.within || scene_run_is_cancelled(run, action->scene_run) ||
        lacks_variable(action))
        return -1;
    waiting->attempts++;
    waiting->began += action->queued_for;
    Micros now = loop_now(run->loop);
    Micros left = waiting->began + eventually.within - now;
    Micros pause = left < eventually.interval ? left : eventually.interval;
    const char *cause = "";
    if (action->crash)
        cause = "; a crash ends the wait";
    else if (left > 0 && scene_deadline && now + pause >= scene_deadline)
        cause = "; the scene's timeout ends the wait";
    else if (left > 0)
        return pause;
    action->fault.message =
        arena_format(&action->arena, "%s (waited %s, %lld attempt%s%s)", action->fault.message,
                     duration_text(now - waiting->began).text, (long long)waiting->attempts,
                     waiting->attempts == 1 ? "" : "s", cause);
    return -1;
}
