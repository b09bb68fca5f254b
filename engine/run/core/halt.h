/* Stops a run early, for --fail-fast, a signal or the deadline. Only this module changes the halt,
 * and the level only rises. */
#pragma once

#include "run/core/state.h"

/* How much of the run has stopped. Each level includes those before it. */
typedef enum {
    HALT_NONE,
    HALT_TESTS,   /* --fail-fast: running tests may finish */
    HALT_STEPS,   /* a signal or the deadline: only clean-up goes on */
    HALT_CLEAN_UP /* a second signal */
} Halt;

HaltState *halt_state_new(Arena *arena);

Halt halt_level(const Run *run);
/* A text such as "interrupted by SIGINT"; NULL at HALT_NONE. */
const char *halt_reason(const Run *run);

/* With --fail-fast, halts the run because the named scene failed. */
void halt_on_failure(Run *run, const char *scene);
/* Halts the run if a signal has come or the deadline has passed; a passed deadline also fails the
 * run. Otherwise the loop's next wait ends by the deadline. */
void halt_on_signal_or_deadline(Run *run);

/* Whether the scene must stop, even in the middle of a step. */
bool scene_run_is_cancelled(const Run *run, const SceneRun *scene_run);
