/* Finds the inputs that kept state has learnt, which no scenario file names. */
#pragma once

#include "cli/command.h"
#include "scenario/model/model.h"

/* Writes them to `out` as subjects of each scenario that has the kept scene. */
void survey_learnt_inputs(Buffer *out, Invocation *call, const Suite *suite);
