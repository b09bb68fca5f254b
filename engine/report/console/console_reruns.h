/* The commands that the summary suggests for running again what failed or was blocked. */
#pragma once

#include "report/console/console.h"

void console_write_reruns(const Console *console, const SceneRecord *const *scenes, size_t count);
