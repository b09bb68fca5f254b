/* Reads the keys of scenes that are already declared. */
#pragma once

#include "scenario/load/loader.h"

extern const KeyTable scene_keys, closer_keys, reuse_keys;

/* Whether a scene or step has a key of that name. */
bool scene_has_key(const char *name);
void scenes_define(Loader *loader, LoadingScenario *loading);
