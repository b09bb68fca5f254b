/* What a run remembers about kept state, so that most scenes need no look into the store. */
#pragma once

#include "run/state.h"

ReuseMemory *reuse_memory_new(void);
void reuse_memory_free(ReuseMemory *memory);

/* Notes that a scene of this name, in any scenario, has kept state. The name is borrowed. */
void reuse_memory_note_kept(ReuseMemory *memory, const char *scene);
bool reuse_memory_may_be_kept(const ReuseMemory *memory, const char *scene);

/* Notes why this run closed the state with that kept_key. Both texts are borrowed. */
void reuse_memory_note_miss(ReuseMemory *memory, const char *key, const char *cause);
/* The noted cause, or NULL. */
const char *reuse_memory_find_miss(const ReuseMemory *memory, const char *key);
