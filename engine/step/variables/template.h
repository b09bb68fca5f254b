/* Expands ${name}, ${user.id}, ${env.HOME}, ${upper(name)} and ${name:-default}, once. `$${` is a
 * literal `${`. */
#pragma once

#include "base/diagnostic.h"
#include "step/value/fault.h"
#include "step/variables/scope.h"

/* In a fault's message, the variable's name and a quote follow this. */
#define UNDEFINED_VARIABLE "undefined variable '"

/* Expands all text in `value`, the keys of mappings too. Text that is exactly `${name}` becomes
 * that value with its type. What needs no change is shared. NULL, with `fault`, on failure. */
const Value *template_expand(Arena *arena, const Value *value, const Scope *scope, Fault *fault);
/* The same, but random and time functions give the same whenever this process passes that `key`. */
const Value *template_expand_fixed(Arena *arena, const Value *value, const Scope *scope,
                                   const char *key, Fault *fault);
/* As template_expand, then as text: a structure becomes its JSON. */
const Value *template_expand_text(Arena *arena, const Value *value, const Scope *scope,
                                  Fault *fault);
/* What ${path} gives. NULL, with `fault`, if it is undefined. */
const Value *template_look_up(Arena *arena, const char *path, const Scope *scope, Fault *fault);
/* The value as text, with nothing expanded: a scalar's spelling, or a structure's JSON. */
const Value *template_text_of(Arena *arena, const Value *value);
/* A copy whose expansion is the value itself. */
const Value *template_escape(Arena *arena, const Value *value);
