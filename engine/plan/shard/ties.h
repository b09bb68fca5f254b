/* Finds the tests that must run in one shard.
 *
 *     scenes:
 *       db: {run: a, helper: true}
 *       create: {run: b, depends_on: db}
 *       delete: {run: c, depends_on: create}
 *       list: {run: d, depends_on: db}
 *
 * The tests create and delete stay together; list may go elsewhere, where db runs again. A scene
 * *binds* if it may run in one shard only, as a test does, or needs a scene that binds. Whatever
 * needs a binding scene joins that scene's group. */
#pragma once

#include "plan/draft.h"

typedef struct Ties {
    int32_t *first; /* by scenario: the number of its first scene */
    int32_t *group; /* by number: the same for tests that stay together, and below `count` */
    uint8_t *marks; /* by number */
    size_t count;
    /* Of the group with the most tests; the rest is unset unless `test_count` is above 1. */
    struct {
        int32_t test_count;
        int32_t needer, needed; /* the numbers of one dependency that holds it together */
        const char *key;        /* what makes that dependency, such as "depends_on" */
    } largest;
} Ties;

enum { TIE_TEST = 1, TIE_PLANNED = 2, TIE_BINDS = 4 };

/* The selection must be complete. */
Ties ties_find(const Planner *planner);
/* "'a'", "scenario 's'" or "fixture 'f'" for a number, in the plan's arena.
 * `place` may be NULL. */
const char *ties_describe(const Ties *ties, const Planner *planner, int32_t number, Place *place);
void ties_free(Ties *ties);
