/* A closer acts on what was opened, so its debt remembers the environment variables that the closer
 * or its opener names. Credentials are left out: they expire, and must not lie in the store. */
#pragma once

#include "run/cleanup/debt.h"

/* A mapping from those names to their values, or to null where they are not set. `closer` is from
 * portable_pack. A restored debt keeps the values that it had. */
const Value *stored_environment_pack(Arena *arena, const Debt *debt, const Value *closer);
/* The packed mapping as the closer is to see it. The present value wins where it differs only in
 * the password of a URL, since the server is the same and the old password may have expired. */
const Value *stored_environment_restore(Arena *arena, const Value *packed);
