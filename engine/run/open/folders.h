/* Temporary folders, which are removed when their scene is closed. */
#pragma once

#include "run/open/debt.h"
#include "step/value/fault.h"

/* Journals a new folder, then makes it. NULL, with `fault`, on failure. */
const char *folder_open(Run *run, const SceneRun *scene_run, Openings *openings, Fault *fault);
/* Removes the folder; a failure is a warning. */
void folder_release(const Events *events, const Resource *folder);
