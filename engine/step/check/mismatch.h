/* Words a comparison that failed. */
#pragma once

#include "step/check/matcher.h"

/* One line, not yet masked, from the relation and the values in `fault`. */
const char *mismatch_explain(Arena *arena, const Target *target, const Fault *fault);
