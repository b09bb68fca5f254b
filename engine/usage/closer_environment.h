/* A closer acts on what was opened, so its debt remembers the environment of the opening.
 *
 * That is each environment variable that the opener used or the closer names, and what random and
 * time functions gave in the files' `env`. Credentials are left out: they expire, and must not lie
 * in the store. */
#pragma once

#include "step/variables/scope.h"
#include "usage/usage.h"

typedef struct Opening {
    const Scenario *scenario;
    const Scene *opener, *closer;
    const Usage *usage;   /* of the opener; NULL if it has not begun */
    const Scope *visible; /* what the closer sees */
} Opening;

/* The names that the closer may use, as far as its text and its scripts tell. `ways` says which
 * other scenes count, as in scenario/model/reach.h. */
NameSet *closer_names(Arena *arena, const Scenario *scenario, const Scene *closer,
                      const Scope *visible, unsigned ways);
/* Adds the environment to the entries of a debt's content. */
void closer_environment_pack(Arena *arena, Opening opening, ValueVec *entries);
/* Adds the environment of such a content to the closer's variables. Packing then keeps it. */
const Scope *closer_environment_restore(Arena *arena, const Value *content,
                                        const Scenario *scenario, const Scope *visible);

/* Whether a closer from portable_pack names the variable, or starts a program that could read it
 * from its environment. */
bool closer_may_read(const Value *packed, const char *name);
