/* Variables. A scope never changes: each operation gives a new one that shares most of the old,
 * so handing variables down a long chain copies nothing. NULL is the empty scope. */
#pragma once

#include "base/value.h"

typedef struct Scope Scope;

/* The entries in which a stored closer's scope holds the environment of its opening. The first maps
 * the names of environment variables to texts, or to null for those that were not set. The second
 * holds values that stand in place of the files' `env` entries. */
#define STORED_ENVIRONMENT "=environment"
#define STORED_ENV_ENTRIES "=env"

/* Whether the entry is such a one, and no variable: no variable's name can have a `=`. */
static inline bool scope_name_is_internal(const char *name) {
    return name[0] == '=';
}

/* NULL if undefined. */
const Value *scope_get(const Scope *scope, const char *name);
/* Borrows `name` and `value`, which must live as long as the arena. */
const Scope *scope_set(Arena *arena, const Scope *scope, const char *name, const Value *value);
/* Sets each entry of a mapping, which may be NULL. */
const Scope *scope_set_all(Arena *arena, const Scope *scope, const Value *map);
/* Both scopes' variables; `over` wins, and its variables count as overriding those of `under`. */
const Scope *scope_overlay(Arena *arena, const Scope *under, const Scope *over);
/* Joins what two dependencies hand on. `later` wins, except where `earlier` has already
 * overridden that very value: a scene's export beats that of its own dependency. */
const Scope *scope_merge(Arena *arena, const Scope *earlier, const Scope *later);

typedef void ScopeVisitor(void *context, const char *name, const Value *value);
/* Visits in name order. */
void scope_visit(const Scope *scope, ScopeVisitor *visit, void *context);
/* A mapping that borrows the values. */
const Value *scope_to_map(Arena *arena, const Scope *scope);
