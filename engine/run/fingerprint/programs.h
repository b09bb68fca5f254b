/* The project's programs, scripts and `sql` files that a scene and its chains run. */
#pragma once

#include "run/fingerprint/store_files.h"
#include "scenario/model/model.h"
#include "step/variables/scope.h"

typedef struct Program {
    const char *path;
    const char *name; /* relative to the scene's folder if it lies there, else absolute */
    struct stat status;
} Program;

/* All of it lives in the arena. */
typedef struct Programs {
    Program *items;
    size_t count;
    const char *arguments; /* the other words of the commands, a line each */
    const char **makefiles;
    size_t makefile_count;
    size_t run_count; /* of all programs that are run, the system's too */
} Programs;

/* `scenes` are the members in the order that they run, then the scene itself. A file that does not
 * exist is left out, and so is one that a step overwrites before it is run. */
Programs programs_find(Arena *arena, const Scenario *scenario, const Scene *const *scenes,
                       size_t count, const Scope *variables, const StoreFiles *store);
/* Whether a change of the program while the scene ran is likely the scene's doing, as after
 * `make && ./server`, and not someone's edit. */
bool programs_may_build(const Programs *programs, const Program *program);
