/* The tests that may change another's result, and the plans that try some of them. */
#pragma once

#include "cli/workload.h"

typedef VEC(Pick) Picks;

typedef struct Suspects {
    const Workload *workload;
    Plan whole;       /* what `run` would do */
    Picks tests;      /* of that plan, in order */
    size_t **places;  /* by scenario and scene: the place in `tests` from 1, or 0 */
    size_t subject;   /* the place of the test in question */
    VEC(size_t) list; /* the suspects' places: no dependency or dependent of the subject */
    size_t earlier;   /* how many of them precede the subject */
} Suspects;

/* The subject is the last --scene. False after reporting why; the caller frees either way. */
bool suspects_find(Suspects *suspects, Invocation *invocation, Workload *workload);
void suspects_free(Suspects *suspects);

/* Plans the chosen suspects, then the subject, with all tests that they declare a need of. NULL
 * chooses none. The caller frees the plan and the picks, whether or not planning succeeds. */
bool suspects_plan(const Suspects *suspects, const bool *chosen, Plan *plan, Picks *picks);

const Scenario *pick_scenario(const Suspects *suspects, Pick pick);
const Scene *pick_scene(const Suspects *suspects, Pick pick);
/* As --scene takes it: with its scenario's name if there are several scenarios. */
const char *pick_name(Arena *arena, const Suspects *suspects, Pick pick);
