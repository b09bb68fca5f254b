/* What kept state was built from, and whether that still holds. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* How the name of a fact about an exported variable begins. */
#define EXPORT_ENTRY "exported variable"

typedef struct ReuseContext {
    const Scenario *scenario;
    const Scene *scene;
    const Scope *vars;     /* the file's and the command line's */
    const Scope *hooks;    /* those, and the exports of before_all hooks */
    const Scope *visible;  /* all that it sees */
    const Scope *built_on; /* the ids of the kept state that it depends on, by kept_key */
    bool lacks_exports;    /* nothing has run, so what scenes export cannot be compared */
} ReuseContext;

typedef struct Fingerprint {
    const Value *hashes;   /* by what they are of, as a message names it: "input 'schema.sql'" */
    const char *doubt;     /* why they could not all be found, or NULL */
    const char *unmatched; /* an input that matches no file, or NULL */
} Fingerprint;

Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now);
