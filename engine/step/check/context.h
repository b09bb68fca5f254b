/* What a check may need from the run, besides the value that it tests. */
#pragma once

#include "step/output/secrets.h"

/* What a golden file should hold, if the step that asks for it passes. */
typedef struct GoldenDraft {
    const Value *name; /* as expanded */
    const Value *at;
    const char *path;
    const Value *content;
    bool is_changed;
    struct GoldenDraft *next;
} GoldenDraft;

/* All zeros is a valid context, for a check outside a run. */
typedef struct CheckContext {
    const char *folder;     /* of the scene's file, where relative file names start; or NULL */
    const Secrets *secrets; /* or NULL */
    /* The expectations whose golden files may be updated, or NULL; and then the list of drafts. */
    const Value *updatable;
    GoldenDraft **drafts;
} CheckContext;
