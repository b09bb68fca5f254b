/* The line at the foot of a terminal that shows how far a run has come. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

/* Whether the terminal can show one. */
bool status_line_suits(const Terminal *out);
/* Draws it, unless it is up and was drawn a moment ago. The terminal's next text wipes it. */
void status_line_draw(Terminal *out, const Progress *progress, Micros *drawn_at);
