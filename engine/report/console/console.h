/* Shows a run to the person watching: a line a scene, what went wrong, and a summary. */
#pragma once

#include "report/console/console_base.h"

/* Borrows the console. */
Listener console_listener(Console *console);
