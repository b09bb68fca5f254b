/* The console's side of `run --debug`. */
#pragma once

#include "cli/command.h"

/* The run's `shell`, in the call's arena. NULL without --debug, or after a note if there is no
 * terminal. */
ShellOptions *debug_read_option(Invocation *call);
