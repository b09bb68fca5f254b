/* Makes a Target from a path as it was written in a file. A path that leads nowhere is no failure
 * yet: the target then has no value. Each function is false, with `fault`, if the path is bad or
 * cannot be judged. */
#pragma once

#include "scenario/path/source.h"
#include "step/check/trial.h"
#include "step/jsonpath/jsonpath.h"

/* Expands the path, and starts a target that has its name and place. */
bool locate_expand(Arena *arena, const Value *written, const Scope *scope, PathSource *source,
                   Target *target, Fault *fault);
/* With `is_one_name`, the whole text is one key, whatever dots it has. */
bool locate_parse(Arena *arena, const PathSource *source, bool is_one_name, const Target *target,
                  Query *query, Fault *fault);
/* Gives the target its value, or the reason why it has none. */
bool locate_follow(Arena *arena, const Query *query, PathStart start, Target *target, Fault *fault);

/* Does all three from `root->value`, as from an item of a list, which `$` then means too. The
 * target is named after `root->path` and has its rules. */
bool locate_within(Arena *arena, const Value *written, const Scope *scope, const Target *root,
                   Target *target, Fault *fault);
/* Does all three from the variables. A path means what it does in ${...}, and may be a query. */
bool locate_variable(Arena *arena, const Value *written, const Scope *scope, Target *target,
                     Fault *fault);
