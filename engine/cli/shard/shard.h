/* --shard and --timings. */
#pragma once

#include "cli/command.h"

#include "base/map.h"

extern const OptionGroup shard_options;

/* What a report says of each test's duration. All zeroes is empty. */
typedef struct Timings {
    Map by_test;
    Buffer key;
} Timings;

/* Leaves `shard` alone without --shard. With it, adds the options that it implies to the call's:
 * --allow-empty, and a --state-dir of its own. False after reporting an error. */
bool shard_read(Invocation *call, Shard *shard, Timings *timings);
/* Reads "I/N". */
bool shard_parse(const char *text, Shard *shard);
/* Tells that locks do not reach other shards, if the plan takes any. */
void shard_note_locks(Invocation *call, const Plan *plan);

/* shard_auto.c: from a scheduler's variables. False after reporting an error. */
bool shard_detect(Invocation *call, Shard *shard);

/* shard_timings.c: `shard` borrows `timings`. False after reporting an error. */
bool timings_read(Invocation *call, const char *path, Timings *timings, Shard *shard);
void timings_free(Timings *timings);

/* shard_stores.c: NULL after reporting an error. */
const char *shard_store_folder(Invocation *call, Shard shard);
/* Names the shards' stores, within the call's, in which something is kept or owed. */
void shard_note_stores(Invocation *call);
