/* What a KeptRow holds, and whether it is still good. */
#pragma once

#include "run/open/owner.h"
#include "step/output/secrets.h"
#include "usage/fingerprint.h"

/* Why the kept state must not be reused, or NULL if only its check is left to ask. */
const char *kept_find_staleness(Store *store, const KeptRow *kept, const Fingerprint *fingerprint);
/* Whether that answer assumed that exports, which only a run can tell, are as they were. */
bool kept_awaits_exports(const KeptRow *kept, const Fingerprint *fingerprint);

/* What a build leaves to be kept. */
typedef struct Build {
    const Fingerprint *fingerprint;
    const NameSet *names;
    const Value *files;  /* from usage_end_files */
    const Value *learnt; /* from learning_describe, or NULL */
    const Scope *exports, *built_on;
    Origin origin;
} Build;

/* The content of a KeptRow, and its parts. */
const Value *kept_content(Arena *arena, const Secrets *secrets, Build build);
const Scope *kept_exports(Arena *arena, const KeptRow *kept);
/* For facts_unpack. NULL if the state is older than the record of what a build uses. */
const Value *kept_files(const KeptRow *kept);
/* Stores other facts with the state, unless it has been closed meanwhile. */
void kept_replace_files(Store *store, Arena *arena, const KeptRow *kept, const Value *files);
/* Adds what was secret in the exports when they were kept. */
void kept_restore_secrets(const KeptRow *kept, Secrets *secrets);
/* The ids, by instance_key, of the state and of all the state that it is built on. */
const Scope *kept_built_on(Arena *arena, const KeptRow *kept);
