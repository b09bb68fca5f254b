/* Packs a closer for the store, with what has to be brought up for it there. */
#pragma once

#include "scenario/model/model.h"

/* Packs the debt's closer with its dependencies. The set-up of its fixtures counts
 * among those. What needs the opener is left out, since it cannot be brought up on its own. */
const Value *closer_pack(Arena *arena, const Scenario *scenario, const Scene *closer,
                         const char *opener);

/* A scene in a depth-first walk over what scenes need. */
typedef struct NeedVisit {
    const Scene *scene;
    RefList needs;
    size_t next_need;
    bool is_marked; /* what that means is the walk's business; it passes from needs to needers */
} NeedVisit;
typedef VEC(NeedVisit) NeedPath;

/* The next need of the innermost scene that is in the same scenario, or NULL. */
const Scene *visit_next_need(const Scenario *scenario, NeedPath *path);
