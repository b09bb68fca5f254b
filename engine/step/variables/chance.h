/* Where template functions get random numbers and the time. */
#pragma once

#include "base/clock.h"

/* All zeroes draws afresh. With a `key`, the draws and the time are the same whenever this process
 * starts from that key, so a value can be worked out again without being remembered. */
typedef struct Chance {
    const char *key;
    uint64_t draws;
} Chance;

/* Uniform from 0 to `most`, both included. */
uint64_t chance_draw(Chance *chance, uint64_t most);
Micros chance_time(const Chance *chance);
