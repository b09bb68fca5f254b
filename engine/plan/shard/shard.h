/* Splits the selected tests among machines that share nothing but the files. */
#pragma once

#include "plan/draft.h"

/* Which tests must run in one shard. */
typedef struct Ties {
    int32_t *first; /* by scenario: the number of its first scene */
    int32_t *group; /* by number: the same for tests that stay together, and below `count` */
    uint8_t *marks; /* by number */
    size_t count;
} Ties;

enum { TIE_TEST = 1, TIE_PLANNED = 2, TIE_BINDS = 4 };

/* shard_ties.c: once the selection is complete. */
Ties ties_find(const Planner *planner);
void ties_free(Ties *ties);

/* shard.c: leaves the tests of the selection's shard in main, and sets the plan's digest. */
void drafts_shard(Planner *planner);
