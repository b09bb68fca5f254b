/* What a run would reuse, found without running anything. */
#pragma once

#include "plan/plan.h"
#include "step/variables/scope.h"
#include "store/store.h"

typedef struct Forecast {
    bool would_reuse;
    const char *text; /* "would be reused if ...", "would be prepared: ..."; NULL without `reuse` */
} Forecast;

/* One for each node, in the arena. `store` is NULL if there is none yet. */
Forecast *forecast_reuse(Arena *arena, const Plan *plan, Store *store, const Scope *overrides,
                         bool is_fresh);
