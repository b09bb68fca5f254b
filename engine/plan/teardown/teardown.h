/* Ends a scenario or the run: closers, services and fixtures, in reverse order of opening.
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

/* Adds the nodes for the closings and clean-ups, and empties both lists. */
void emitter_add_teardown(Emitter *emitter, Teardown *teardown);
/* Adds the teardown of all shared set-up, after every scenario. */
void emit_end_of_run(Planner *planner);
