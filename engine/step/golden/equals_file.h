/* What the matcher `equals_file` hands to the run when golden files may be updated. */
#pragma once

#include "base/value.h"

/* What a golden file should hold, if the step that asks for it passes. */
typedef struct GoldenDraft {
    const Value *name; /* as expanded */
    const Value *at;
    const char *path;
    const Value *content;
    bool is_changed;
    struct GoldenDraft *next;
} GoldenDraft;
