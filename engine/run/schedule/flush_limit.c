#include "run/schedule/flush_limit.h"

/* A kill loses no record of a usual run, and at most this much of a very fast one. */
#define INTERVAL (20 * MILLISECOND)
enum { BURST = 100 };

bool flush_limit_allows(FlushLimit *flush_limit, Loop *loop, size_t results) {
    if (results == flush_limit->results)
        return true; /* there is nothing to pay for */
    if (!loop_has_reached(loop, flush_limit->earned_until - BURST * INTERVAL))
        return false;
    Micros now = loop_now(loop);
    flush_limit->earned_until =
        (flush_limit->earned_until > now ? flush_limit->earned_until : now) + INTERVAL;
    flush_limit->results = results;
    return true;
}
