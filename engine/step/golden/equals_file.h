/* The matcher `equals_file`, which compares a value with a golden file. */
#pragma once

#include "step/check/trial.h"

/* What a golden file should hold, if the step that asks for it passes. */
typedef struct GoldenDraft {
    const Value *name; /* as expanded */
    const Value *at;
    const char *path;
    const Value *content;
    bool is_changed;
    struct GoldenDraft *next;
} GoldenDraft;

/* Never writes. Where the context allows an update, it holds and adds a draft. */
Test test_equals_file;
