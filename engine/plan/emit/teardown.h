/* Ends a scenario or the run: closers, services and fixture clean-ups. They are listed in reverse
 * order of opening, and sorted as a made-up draft in which each closes after whatever uses it.
 *
 *     scenes:
 *       db: {run: a, closed_by: stop_db}
 *       app: {run: b, depends_on: db, closed_by: stop_app}
 *       query: {run: c, depends_on: app}
 *       stop_db: {run: d}
 *       stop_app: {run: e}
 *
 * After query, stop_app runs and then stop_db. */
#pragma once

#include "plan/emit/emitter.h"

/* Which parts of the vertex's newest node need a closing, as CLOSES_ bits. Of all the nodes of one
 * shared instance, only the first that asks gets any. */
int closings_claim(const Draft *draft, int32_t index);
/* The teardown for what outlives its own scenario until `lifetime`. */
Teardown *late_teardown(const Planner *planner, Lifetime lifetime);
/* Adds the closing, or joins it to the newest one if that has the same opener. */
void teardown_add(Teardown *teardown, Closing closing);

/* Adds the nodes of a teardown that is due at `lifetime`, and frees its items. */
void emitter_add_teardown(Emitter *emitter, Teardown *teardown, Lifetime lifetime);
/* Adds what has outlived its own scenario and is due at `lifetime`, after all scenarios so far. */
void emit_late_teardown(Planner *planner, Lifetime lifetime);
