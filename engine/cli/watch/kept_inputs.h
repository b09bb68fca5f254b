/* Finds the files that kept state was built from, since its steps do not run when it is reused. */
#pragma once

#include "cli/command.h"
#include "scenario/model/model.h"

/* Writes them to `out` as subjects of each scenario that has the kept scene. */
void survey_kept_inputs(Buffer *out, Invocation *call, const Suite *suite);
