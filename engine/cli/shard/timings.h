/* --timings. Tests go by the names of scenario and scene, which are the same in every checkout. */
#pragma once

#include "base/map.h"
#include "cli/command.h"

/* What a report says of each test's duration. All zeroes is empty. */
typedef struct Timings {
    Map by_test;
    Buffer key;
} Timings;

/* `shard` borrows `timings`. False after reporting an error. */
bool timings_read(Invocation *call, const char *path, Timings *timings, Shard *shard);
void timings_free(Timings *timings);
