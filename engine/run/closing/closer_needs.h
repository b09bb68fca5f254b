/* What a closer depends on, for when it runs from the store and its dependencies have been closed.
 *
 *     drop: {depends_on: tunnel, run: ./db drop}
 *
 * `tunnel` is packed with `drop`, brought up just before it, and closed just after. */
#pragma once

#include "run/core/task.h"

/* Calls a frame that runs the dependencies of a restored closer that are not open. What they open
 * goes into the closer's `own_debts`, and what they export into its `visible`. */
Flow closer_bring_up_needs(Task *task, const Debt *debt, SceneRun *closer);
