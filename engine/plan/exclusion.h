/* What each job must have to itself: `resource_lock`, `run_serial` and `slots`, of every scene that
 * it may come to run. A job takes all at once, so jobs never wait for each other in a circle. */
#pragma once

#include "plan/groups.h"
#include "plan/plan.h"

typedef struct Exclusions {
    Groups locks;    /* by a job's first node: locks, numbered from 0, perhaps repeated */
    bool *is_serial; /* by the same */
    int32_t *slots;  /* by the same: the most that any of its scenes asks for; 0 if none asks */
    size_t lock_count;
} Exclusions;

Exclusions exclusions_find(const Plan *plan);
void exclusions_free(Exclusions *exclusions);
