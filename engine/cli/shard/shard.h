/* The options --shard and --timings. */
#pragma once

#include "cli/command.h"
#include "cli/shard/timings.h"

extern const OptionGroup shard_options;

/* Leaves `shard` alone without --shard. With it, adds the options that it implies to the call's:
 * --allow-empty, and a --state-dir of its own. False after reporting an error. */
bool shard_read(Invocation *call, Shard *shard, Timings *timings);
/* Reads "I/N". */
bool shard_parse(const char *text, Shard *shard);
/* Tells that locks do not reach other shards, if the plan takes any. */
void shard_note_locks(Invocation *call, const Plan *plan);
