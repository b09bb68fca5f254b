/* What the loader's and the planner's targets do with a suite. */
#pragma once

#include "fuzz.h"
#include "plan/plan.h"

/* support_suite.c: takes a scenario file, the file `lib.yaml` beside it, and the choices of a
 * selection, as three parts. Loads, plans and checks them. False if they do not load. */
bool suite_exercise(Input input);

/* support_selection.c: a command line that fits the suite. */
Selection selection_choose(Arena *arena, const Suite *suite, Input *choices);
/* Every test that the selection asks for is in the plan, and in one of its shards. */
void selection_check(const Plan *plan, const Selection *selection, Input *choices);

/* support_graph.c: nodes and edges hold what the scenes ask for. */
void graph_check(const Plan *plan, const Diagnostics *diagnostics);
/* support_drain.c: the scheduler ends every job, in whatever order `choices` has them finish. */
void drain_check(const Plan *plan, Input *choices);
