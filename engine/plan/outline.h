/* A plan as people read it: five stages a scenario, and why each scene is there. */
#pragma once

#include "plan/plan.h"

typedef struct OutlineEntry {
    const Scene *scene; /* its chains' Refs index the outline's scenario */
    Role role;
    const char *reason;
    const char *skip; /* why the scene will be skipped, or NULL */
    int32_t node;
} OutlineEntry;

typedef struct Outline {
    const Scenario *scenario;
    Mode mode;
    /* The each-stages are given once, not once a test; `when` scenes follow their test. */
    VEC(OutlineEntry) stages[STAGE_COUNT];
    Arena arena;
} Outline;

typedef struct OutlineCall {
    const Scene *scene;
    const Scene *caller; /* the first that was found to call it */
} OutlineCall;
typedef VEC(OutlineCall) OutlineCalls;

/* What a scene calls, directly or not: each once, and the nearest first. The caller frees it. */
OutlineCalls outline_calls(const Outline *outline, const Scene *scene);

/* One outline for each of plan->scenarios. */
Outline *outlines_make(const Plan *plan);
void outlines_free(Outline *outlines, size_t count);
