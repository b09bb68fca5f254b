/* --shard auto: which job of how many this is, as schedulers tell it. */
#pragma once

#include "cli/command.h"

/* Reads a scheduler's variables. False after reporting an error. */
bool shard_detect(Invocation *call, Shard *shard);
