/* The forms in which `insdog history` writes its answer. */
#pragma once

#include "cli/command.h"
#include "store/history.h"

void history_write_text(Terminal *out, const PastRuns *runs, const SceneTrends *trends);
void history_write_json(Invocation *call, const PastRuns *runs, const SceneTrends *trends);
