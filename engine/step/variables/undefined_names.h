/* Finds names that nothing in the suite is known to set, before anything runs. */
#pragma once

#include "scenario/model/model.h"
#include "step/variables/scope.h"

/* False after reporting `$item` in a scene whose matrix has only `Item`. A shell would take it as
 * empty text. */
bool undefined_names_check_columns(const Suite *suite, const Scope *overrides,
                                   Diagnostics *diagnostics);
/* Warns of such names in `defaults`. A program or a plugin may still export them. */
void undefined_names_check_defaults(const Suite *suite, const Scope *overrides,
                                    Diagnostics *diagnostics);
