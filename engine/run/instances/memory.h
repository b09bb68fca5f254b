/* What a run remembers about stored instances, so that most scenes need no look into the store.
 * All texts are borrowed. */
#pragma once

#include "run/core/state.h"

InstanceMemory *instance_memory_new(void);
void instance_memory_free(InstanceMemory *memory);

/* Notes the names of all openers and closers in the store. */
void instance_memory_read_store(Run *run);
/* Notes that a scene of this name, in any scenario, has a stored instance. */
void instance_memory_note_stored(InstanceMemory *memory, const char *scene);
bool instance_memory_may_be_stored(const InstanceMemory *memory, const char *scene);
void instance_memory_note_closer(InstanceMemory *memory, const char *scene);
/* Whether a scene of this name, in any scenario, may be the closer of a stored instance. */
bool instance_memory_may_close(const InstanceMemory *memory, const char *scene);

/* Notes why this run closed the instance with that key. */
void instance_memory_note_miss(InstanceMemory *memory, const char *key, const char *cause);
/* The noted cause, or NULL. */
const char *instance_memory_find_miss(const InstanceMemory *memory, const char *key);

/* Notes that this run relies on the kept state with that key. */
void instance_memory_note_use(InstanceMemory *memory, const char *key);
bool instance_memory_is_used(const InstanceMemory *memory, const char *key);
