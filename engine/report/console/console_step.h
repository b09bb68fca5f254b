/* A step on the console: its place, its failure and its output. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

/* The step, and why it failed if it did. `is_whole` shows all of its output, not only the end. */
void console_write_step(Terminal *out, const StepRecord *step, bool is_whole);
/* Writes all of a text under a title, or nothing if it is NULL or empty. */
void console_write_text(Terminal *out, const char *title, const char *text);
