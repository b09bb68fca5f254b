#include "run/core/halt.h"

#include "process/status.h"
#include "run/records/scene_record.h"

#include <string.h>

struct HaltState {
    Halt level;
    const char *reason;
};

HaltState *halt_state_new(Arena *arena) {
    return ARENA_NEW(arena, HaltState);
}

Halt halt_level(const Run *run) {
    return run->halt->level;
}

const char *halt_reason(const Run *run) {
    return run->halt->reason;
}

void halt_on_failure(Run *run, const char *scene) {
    if (run->options->fail_fast && halt_level(run) == HALT_NONE)
        *run->halt =
            (HaltState){HALT_TESTS, arena_format(&run->arena, "--fail-fast, after '%s'", scene)};
}

static void halt_with_notice(Run *run, Halt level, const char *reason, const char *consequence) {
    *run->halt = (HaltState){level, reason};
    events_notice(run, false, "%s: %s", reason, consequence);
}

void halt_on_signal_or_deadline(Run *run) {
    Halt before = halt_level(run);
    int number = loop_stop_signal(run->loop);
    Micros deadline = run->options->deadline;
    if (before < HALT_CLEAN_UP && loop_was_signalled_again(run->loop)) {
        halt_with_notice(run, HALT_CLEAN_UP, "interrupted again", "abandoning the clean-up");
    } else if (before < HALT_STEPS && number) {
        halt_with_notice(run, HALT_STEPS,
                         arena_format(&run->arena, "interrupted by SIG%s", signal_name(number)),
                         "cleaning up; another signal abandons that");
    } else if (before < HALT_STEPS && deadline &&
               loop_has_reached(run->loop, run->began + deadline)) {
        halt_with_notice(run, HALT_STEPS,
                         arena_format(&run->arena, "the deadline of %s has passed",
                                      duration_text(deadline).text),
                         "cleaning up");
        run->failed = true;
    }
}

bool scene_run_is_cancelled(const Run *run, const SceneRun *scene_run) {
    return halt_level(run) >= (scene_run->cleanup.cleans_up ? HALT_CLEAN_UP : HALT_STEPS);
}
