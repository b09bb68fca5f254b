/* Finds `$item` in a scene whose matrix has only `Item`. A shell would take it as empty text. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* False after reporting such a name that nothing else is known to set. */
bool column_uses_check(const Suite *suite, const Scope *overrides, Diagnostics *diagnostics);
