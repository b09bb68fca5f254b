/* Temporary folders, which are removed when their scene is closed. */
#pragma once

#include "run/acts/attempt.h"
#include "run/open/debt.h"

/* Journals a new folder, then makes it. NULL, with `fault`, on failure. */
const char *folder_open(Run *run, Action *action, Fault *fault);
/* Removes the folder; a failure is a warning. */
void folder_release(Run *run, const Resource *folder);
