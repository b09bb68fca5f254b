/* Hashes of all that a scene's kept state is built from. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* How the key of an exported variable's hash begins. */
#define EXPORT_ENTRY "exported variable"

typedef struct ReuseContext {
    const Scenario *scenario;
    const Scene *scene;
    const Scope *vars;        /* the file's and the command line's */
    const Scope *hooks;       /* `vars`, and the exports of before_all hooks */
    const Scope *visible;     /* all that the scene sees */
    const Scope *built_on;    /* the ids of the dependencies' kept state, by instance_key */
    bool lacks_exports;       /* nothing has run, so what scenes export cannot be compared */
    const char *state_folder; /* the store's; never an input, and where hashes are remembered */
} ReuseContext;

typedef struct Fingerprint {
    const Value *hashes;   /* by subject, as a message names it: "input 'schema.sql'" */
    const char *doubt;     /* why some hash could not be taken, or NULL */
    NameList warnings;     /* whole sentences, for the run to show */
    bool lacks_inputs;     /* with `lacks_exports`: an input's path needs an export */
    const Scope *programs; /* whether `inputs` lists it, for each program that was found */
    ReuseContext context;
} Fingerprint;

Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now);
/* The mapping to store with the state that the scene has just built, and that has these exports. */
const Value *fingerprint_after_build(Arena *arena, Fingerprint fingerprint, const Scope *exports);
