/* The options --shard and --timings. */
#pragma once

#include "base/map.h"
#include "cli/command.h"

extern const OptionGroup shard_options;

/* What a report says of each test's duration. Tests go by the names of scenario and scene,
 * which are the same in every checkout. All zeroes is empty. */
typedef struct Timings {
    Map by_test;
    Buffer key;
} Timings;

void timings_free(Timings *timings);

/* Leaves `shard` alone without --shard. With it, adds the options that it implies to the
 * invocation's:
 * --allow-empty, and a --state-dir of its own. False after reporting an error. */
bool shard_read(Invocation *invocation, Shard *shard, Timings *timings);
/* Reads "I/N". */
bool shard_parse(const char *text, Shard *shard);
/* Tells that locks do not reach other shards, if the plan takes any. */
void shard_note_locks(Invocation *invocation, const Plan *plan);
