/* The forms in which `insdog plan` writes its answer. */
#pragma once

#include "plan/outline.h"
#include "report/terminal.h"

void plan_write_text(Terminal *out, const Outline *outlines, size_t count);
void plan_write_json(Terminal *out, const Outline *outlines, size_t count);
