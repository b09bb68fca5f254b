/* Shards keep their stores in the usual state folder, each in a folder of its own. */
#pragma once

#include "cli/command.h"

/* NULL after reporting an error. */
const char *shard_store_folder(Invocation *call, Shard shard);
/* Names the shards' stores, within the call's, in which something is kept or owed. */
void shard_note_stores(Invocation *call);
