/* Writes golden files under --update-files. */
#pragma once

#include "run/acts/attempt.h"
#include "step/check/context.h"

/* Lets the `equals_file` matchers directly in `expectations` leave drafts in the action. Does
 * nothing without --update-files, or if the step is expected to fail. */
void golden_files_allow(const Run *run, Action *action, const Value *expectations,
                        CheckContext *context);
/* Writes the drafts of a step that has passed, or else sets the action's fault. */
void golden_files_write(Run *run, Action *action);
