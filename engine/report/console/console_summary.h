/* The end of a run on the console: how to rerun the failures, and the counts. */
#pragma once

#include "report/console/console_base.h"

void console_write_summary(const Console *console, const RunRecord *run,
                           const SceneRecord *const *scenes, size_t count);
