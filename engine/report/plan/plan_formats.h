/* The forms in which `insdog plan` writes its answer. */
#pragma once

#include "plan/outline.h"
#include "report/terminal.h"
#include "run/reuse/forecast.h"

/* `forecasts` has one for each node of the plan. */
void plan_write_text(Terminal *out, const Outline *outlines, size_t count,
                     const Forecast *forecasts);
void plan_write_json(Terminal *out, const Outline *outlines, size_t count,
                     const Forecast *forecasts);
