/* What to do about culprits: the command that shows them, and the line that mends the test. */
#pragma once

#include "cli/bisect/suspects.h"

/* The command that runs the chosen suspects and then the subject; NULL chooses none. */
const char *advice_command(Invocation *call, const Suspects *suspects, const bool *chosen);

/* Lines of YAML. Each may be NULL. */
typedef struct Mend {
    const char *in_scene;    /* for the subject */
    const char *in_scenario; /* for the top of its scenario */
    /* A needed test that is not selected runs before the before_all hooks, unless it names them. */
    const char *needed_tests, *in_needed_tests;
    bool may_outlast_run; /* the subject stands on kept state, which the culprits may change */
} Mend;

Mend advice_mend(Arena *arena, const Suspects *suspects, const bool *culprits, bool is_needed);
