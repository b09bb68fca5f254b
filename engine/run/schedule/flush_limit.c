#include "run/schedule/flush_limit.h"

/* So a kill loses no record of a usual run, and at most this much of one that races. */
#define INTERVAL (20 * MILLISECOND)
enum { BURST = 100 };

bool pace_allows(Pace *pace, Loop *loop, size_t results) {
    if (results == pace->results)
        return true; /* there is nothing to pay for */
    if (!loop_has_reached(loop, pace->earned_until - BURST * INTERVAL))
        return false;
    Micros now = loop_now(loop);
    pace->earned_until = (pace->earned_until > now ? pace->earned_until : now) + INTERVAL;
    pace->results = results;
    return true;
}
