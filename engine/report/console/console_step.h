/* A step on the console: its place, its failure and its output. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

/* Every step with all of its output, indented under its call. */
void console_write_steps(Terminal *out, const SceneRecord *scene);
/* A failed step and the calls down to its cause, which has the details and the end of its output.
 */
void console_write_failed_step(Terminal *out, const SceneRecord *scene, const StepRecord *step);
/* Writes all of a text under a title, or nothing if it is NULL or empty. */
void console_write_text(Terminal *out, const char *title, const char *text);
