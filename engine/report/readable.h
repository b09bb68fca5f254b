/* A record's text in a form that XML, YAML and log viewers all accept. */
#pragma once

#include "base/arena.h"

/* Drops terminal escape sequences and the CR of a CRLF. Other control characters but tab and line
 * feed, U+FFFE, U+FFFF and bytes that are not UTF-8 become `\xNN`. NULL gives "". */
const char *readable_text(Arena *arena, const char *text);
/* The same, with `\n` for each line feed. */
const char *readable_line(Arena *arena, const char *text);
