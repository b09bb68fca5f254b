/* Tests write to files that set-up names, such as a database. Such a file is no input: it is found
 * at the end of the run, by having changed since the run came to rely on the state. */
#pragma once

#include "run/core/state.h"
#include "usage/project.h"

/* Notes kept state that the run relies on from now on. */
void data_files_watch(Run *run, const KeptRow *kept, Project *project);
/* Takes what the run has changed out of the inputs of all that state. */
void data_files_settle(Run *run);
