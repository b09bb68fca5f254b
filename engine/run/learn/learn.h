/* `reuse.learn_inputs`: observes a build, and tells its inputs from its outputs. */
#pragma once

#include "usage/fingerprint.h"

typedef struct Learning Learning;

/* Call it just before the build. NULL if the scene does not learn its inputs. */
Learning *learning_begin(Arena *arena, const ReuseContext *now);
/* Returns the record to keep, or NULL with the reason in `*gap` if a read may have gone unseen.
 * `previous` is the record of the scene's last build, or NULL. */
const Value *learning_end(Learning *learning, const Value *previous, const char **gap);
/* Ends it without a result. */
void learning_abandon(Learning *learning);
