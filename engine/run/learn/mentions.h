/* A search for a missing file gives no event, and neither does `test -e`. So each word of a scene
 * and of the scripts that it read is taken for a path that may have been looked for. */
#pragma once

#include "base/map.h"
#include "base/value.h"

/* All zeroes, with an arena, is empty. */
typedef struct Mentions {
    Arena *arena;
    VEC(const char *) paths; /* absolute, each once */
    Map known;
} Mentions;

/* Words are resolved from `folder`. */
void mentions_add_value(Mentions *mentions, const char *folder, const Value *value);
/* Adds nothing unless the file is a script. Words are also resolved from its own folder. */
void mentions_add_script(Mentions *mentions, const char *folder, const char *path);
void mentions_free(Mentions *mentions);
