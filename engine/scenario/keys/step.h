/* Reads steps, and checks all in them that does not depend on variables. */
#pragma once

#include "scenario/load/plugins.h"

/* A scene's key table starts with these, since a scene may hold one step inline. */
#define STEP_KEY_NAMES                                                                             \
    "run", "start", "env", "cwd", "stdin", "shell", "ready", "name", "expect", "capture",          \
        "skip_if", "expect_failure", "merge_output", "env_edits", "timeout", "retry"

enum {
    STEP_RUN,
    STEP_START,
    STEP_ENV,
    STEP_CWD,
    STEP_STDIN,
    STEP_SHELL,
    STEP_READY,
    STEP_NAME,
    STEP_EXPECT,
    STEP_CAPTURE,
    STEP_SKIP_IF,
    STEP_EXPECT_FAILURE,
    STEP_MERGE_OUTPUT,
    STEP_ENV_EDITS,
    STEP_TIMEOUT, /* from here on, a scene's own when the step is inline */
    STEP_RETRY,
    STEP_KEY_COUNT
};

/* Sets the scene's steps from its `steps` entry or its inline `act` and `entries`. `understood` is
 * what keys_match said of those. */
void steps_read(const ActKeys *act, Scene *scene, Entry steps, const Entry *entries,
                bool understood);
