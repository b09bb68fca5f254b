/* Gives a scenario its scenes' names, so that any name can be resolved when it is read. */
#pragma once

#include "scenario/load/loader.h"

/* Makes the scenario's scenes, with only their names, places and matrix rows. */
void scenes_declare(Loader *loader, LoadingScenario *loading);
/* Reports a name that is empty or has a control character. `owner` is "scene" or "scenario". */
void name_check(const Reader *reader, const Value *name, const char *owner);
