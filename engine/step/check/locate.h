/* Makes a Target from a path as it was written in a file. */
#pragma once

#include "step/check/matcher.h"

/* Follows `written` from `root->value`, as from an item of a list. The target is named after
 * `root->path` and has its rules. A path that leads nowhere is no failure yet: the target then has
 * no value. False, with `fault`, if the path is bad or cannot be judged. */
bool locate_within(Arena *arena, const Value *written, const Scope *scope, const Target *root,
                   Target *target, Fault *fault);
