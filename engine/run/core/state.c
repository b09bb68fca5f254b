#include "run/core/state.h"

#include "process/status.h"

static void halt_with_notice(Run *run, Halt level, const char *reason, const char *consequence) {
    run->halt = level;
    run->halt_reason = reason;
    events_notice(&run->events, false, "%s: %s", reason, consequence);
}

void halt_on_signal_or_deadline(Run *run) {
    Halt before = run->halt;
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
