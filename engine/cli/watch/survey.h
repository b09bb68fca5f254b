/* Finds what is watched before any step runs: the command line's paths, the files that loading
 * reads, and `reuse.inputs`. */
#pragma once

#include "cli/command.h"
#include "cli/workload.h"
#include "scenario/model/model.h"

/* Each writes subjects to `out`; see cli/watch/subjects.h. `here` is the current folder. */
void survey_arguments(Buffer *out, Invocation *invocation, const char *here);
/* Of a suite that did not load, only the files that loading tried are taken. */
void survey_suite(Buffer *out, const Workload *workload, bool is_loaded);

/* The files that kept state was built from, since its steps do not run when it is reused. They are
 * subjects of each scenario that has the kept scene. */
void survey_kept_inputs(Buffer *out, Invocation *invocation, const Suite *suite);
