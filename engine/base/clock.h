/* Clocks, and durations as people write them. All times are in microseconds. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

typedef int64_t Micros;

#define MILLISECOND ((Micros)1000)
#define SECOND (1000 * MILLISECOND)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
/* Far past any real wait, and far from overflowing when added to a clock. */
#define LONGEST_DURATION (36500 * DAY)

Micros clock_monotonic(void);
/* Since 1970, UTC. */
Micros clock_wall(void);

/* Reads `500ms`, `30s`, `1h30m`, `7d`, `1.5s`, or a bare number of seconds. */
bool duration_parse(const char *text, Micros *duration);

typedef struct DurationText {
    char text[32];
} DurationText;

/* Rounded for people: `12ms`, `1.5s`, `2m05s`, `3h10m`. */
DurationText duration_text(Micros duration);
