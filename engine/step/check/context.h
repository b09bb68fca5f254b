/* What a check may need from the run, besides the value that it tests. */
#pragma once

#include "step/output/secrets.h"

/* All zeros is a valid context, for a check outside a run. */
typedef struct CheckContext {
    const char *folder;     /* of the scene's file, where relative file names start; or NULL */
    const Secrets *secrets; /* or NULL */
    /* The expectations whose golden files may be updated, or NULL; and then the list of drafts. */
    const Value *updatable;
    struct GoldenDraft **drafts;
} CheckContext;
