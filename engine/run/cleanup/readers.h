/* Which variables a definition may read, as far as its text tells. */
#pragma once

#include "scenario/model/mentions.h"

/* Whether a scene from portable_pack names the variable, or starts a program that could read it
 * from its environment. */
bool packed_scene_may_read(const Value *packed, const char *name);
