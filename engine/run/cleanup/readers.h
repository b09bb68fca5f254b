/* Which variables a definition may read, as far as its text tells. */
#pragma once

#include "scenario/text/mentions.h"
#include "step/variables/scope.h"

/* The inherited environment variable that a name from value_visit_variables reads. NULL if it reads
 * one of `visible`, or one that the shell or insdog sets. */
const char *environment_variable_named(const char *name, const Scope *visible);

/* Whether a scene from portable_pack names the variable, or starts a program that could read it
 * from its environment. */
bool packed_scene_may_read(const Value *packed, const char *name);
