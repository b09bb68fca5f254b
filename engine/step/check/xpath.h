/* The path `xpath["EXPRESSION"]`, which queries stdout or the body as XML or HTML. */
#pragma once

#include "step/check/judge.h"
#include "step/check/trial.h"

/* Whether the path is one. A result that is itself named `xpath` wins. */
bool xpath_applies(const Value *written, const Subject *subject);
/* False, with `fault`, if the query cannot be judged. */
bool xpath_locate(Arena *arena, const Value *written, const Subject *subject, const Scope *scope,
                  Target *target, Fault *fault);
