/* Shards keep their stores in the usual state folder, each in a folder of its own. */
#pragma once

#include "cli/command.h"

/* NULL if the store has no place, which a command reports when it needs the store. */
const char *shard_store_folder(Invocation *call, Shard shard);
/* Names the shards' stores, within the call's, in which something is kept or owed. */
void shard_note_stores(Invocation *call);
