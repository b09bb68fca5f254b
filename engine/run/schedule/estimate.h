/* How long each node will take, going by earlier runs. */
#pragma once

#include "plan/plan.h"
#include "store/store.h"

typedef struct Estimate {
    Micros *durations; /* by node; a scene with no record counts as the mean of the others */
    bool has_history;  /* any scene has a record */
} Estimate;

/* The caller frees `durations`. */
Estimate estimate_make(const Plan *plan, Store *store);
