/* What a KeptRow holds, and whether it is still good. */
#pragma once

#include "plan/plan.h"
#include "run/fingerprint/fingerprint.h"
#include "run/instances/owner.h"
#include "step/output/secrets.h"

/* Why the kept state must not be reused, or NULL if only its check is left to ask. */
const char *kept_find_staleness(Arena *arena, Store *store, const KeptRow *kept,
                                const ReuseContext *now, Fingerprint fingerprint);
/* Whether that answer assumed that exports, which only a run can tell, are as they were. */
bool kept_awaits_exports(const KeptRow *kept, Fingerprint fingerprint);

/* The content of a KeptRow, and its parts. `learnt` is from learning_end, or NULL. */
const Value *kept_content(Arena *arena, const Secrets *secrets, Fingerprint fingerprint,
                          const Scope *exports, const Scope *built_on, const Value *learnt,
                          Origin origin);
const Scope *kept_exports(Arena *arena, const KeptRow *kept);
/* Adds what was secret in the exports when they were kept. */
void kept_restore_secrets(const KeptRow *kept, Secrets *secrets);
/* The ids, by instance_key, of the state and of all the state that it is built on. */
const Scope *kept_built_on(Arena *arena, const KeptRow *kept);

/* Whether a node stands on what the edge's node has opened. */
static inline bool edge_builds_on(Edge edge) {
    return edge_hands_on(edge) || edge.kind == EDGE_BUILT_ON;
}
