/* An insdog that is started within the shell of `insdog shell` or `--debug`, and its parent. The
 * parent tells it what it needs through the shell's environment. */
#pragma once

#include "scenario/model/model.h"
#include "store/store.h"

#include <sys/types.h>

/* For the parent: a copy of the shell's environment, with notes for a nested run. */
const char *const *nested_add_notes(Arena *arena, Store *store, const Scenario *scenario,
                                    const char *const *environment);

/* If the suite has kept state in common with the parent, takes all that the parent gave the shell
 * out of this program's environment, so that the state is judged, and steps run, as in the parent.
 * A variable that the user has changed since then stays. */
void nested_restore_environment(const Suite *suite);

/* Whether this program runs within a shell that the run with that pid waits for. */
bool nested_is_within(pid_t run);
