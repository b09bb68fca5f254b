/* Reads steps, and checks all in them that does not depend on variables. */
#pragma once

#include "scenario/reader.h"

/* A scene's key table starts with these, since a scene may hold one step inline. */
#define STEP_KEY_NAMES                                                                             \
    "run", "start", "env", "cwd", "stdin", "shell", "ready", "name", "expect", "capture",          \
        "timeout", "retry"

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
    STEP_TIMEOUT, /* from here on, a scene's own when the step is inline */
    STEP_RETRY,
    STEP_KEY_COUNT
};

/* Sets the scene's steps from its `steps` entry or its inline `entries`. `understood` is what
 * keys_match said of those. */
void steps_read(const Reader *reader, Scene *scene, Entry steps, const Entry *entries,
                bool understood);

/* Each returns the entry's mapping, or NULL. */
const Value *expect_read(const Reader *reader, Entry entry);
const Value *capture_read(const Reader *reader, Entry entry);
void regex_check(const Reader *reader, Entry entry);
/* Whether the value is only known once its ${...} is expanded. */
bool is_template(const Value *value);
