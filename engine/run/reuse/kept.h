/* What a KeptRow holds, and whether it is still good. */
#pragma once

#include "run/fingerprint/fingerprint.h"
#include "store/ledger.h"

/* Why the kept state must not be reused, or NULL if only its check is left to ask. */
const char *kept_find_staleness(Arena *arena, Store *store, const KeptRow *kept,
                                const ReuseContext *now, Fingerprint fingerprint);
/* Whether that answer assumed that exports, which only a run can tell, are as they were. */
bool kept_awaits_exports(const KeptRow *kept, Fingerprint fingerprint);

/* The content of a KeptRow, and its parts. */
const Value *kept_content(Arena *arena, Fingerprint fingerprint, const Scope *exports,
                          const Scope *built_on);
const Scope *kept_exports(Arena *arena, const KeptRow *kept);
/* The ids, by kept_key, of the state and of all the state that it is built on. */
const Scope *kept_built_on(Arena *arena, const KeptRow *kept);
bool kept_is_built_on(const KeptRow *kept, const char *key);

Owner owner_of(const Scenario *scenario, const Scene *scene);
const char *kept_key(Arena *arena, Owner owner);
