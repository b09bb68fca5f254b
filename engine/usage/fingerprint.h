/* Hashes of what kept state is built from, other than the files that its steps use: definitions,
 * plugins, listed inputs, and values. Each hash has a subject, as a message names it. */
#pragma once

#include "step/variables/scope.h"
#include "usage/names.h"
#include "usage/project.h"

/* How the subject of an exported variable begins. */
#define EXPORT_ENTRY "exported variable"

typedef struct ReuseContext {
    const Scenario *scenario;
    const Scene *scene;
    const Scope *vars;        /* the file's and the command line's */
    const Scope *counted;     /* `vars`, and any exports that count whether or not they are used */
    const Scope *visible;     /* all that the scene sees */
    const Scope *built_on;    /* the ids of the dependencies' kept state, by instance_key */
    bool lacks_exports;       /* nothing has run, so what scenes export cannot be compared */
    const char *state_folder; /* the store's; never an input, and where hashes are remembered */
} ReuseContext;

/* The part that is known before the build. */
typedef struct Fingerprint {
    ReuseContext context;
    Project *project;
    const Scope *hashes;
    const char *doubt; /* why some hash could not be taken, or NULL */
    NameList warnings; /* whole sentences, for the run to show */
    bool lacks_inputs; /* with `lacks_exports`: an input's path needs an export */
} Fingerprint;

/* Follow it with project_release. */
Fingerprint fingerprint_take(Arena *arena, const ReuseContext *now);
/* A mapping of those hashes, and of the hashes of the values behind the names that a build used. */
const Value *fingerprint_with_values(Fingerprint fingerprint, const NameSet *names);
