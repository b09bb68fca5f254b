/* Rations the bookkeeping that is done while a run waits: commits and console writes. Each scene is
 * written at once, until scenes come so fast that this would cost more than they do. */
#pragma once

#include "process/loop.h"

typedef struct FlushLimit {
    Micros earned_until; /* a token bucket, kept as the time by which it is full again */
    size_t results;      /* how many the last turn saw */
} FlushLimit;

/* Whether to flush now. If not, the next wait ends in time to ask again. */
bool flush_limit_allows(FlushLimit *flush_limit, Loop *loop, size_t results);
