/* Finds libyaml's marks in the text. libyaml starts a line after NEL, LS and PS too, as YAML 1.1
 * does; editors and our places do not. */
#pragma once

#include "base/diagnostic.h"

#include <yaml.h>

typedef struct MarkCursor {
    const char *at;
    const char *ascii_end; /* From `at` to here, each byte is known to be a character. */
    Place place;
    yaml_mark_t mark;
} MarkCursor;

MarkCursor marks_start(const Source *source);
/* Moves forward to the mark, or to the end of the text; never back. */
void marks_advance(MarkCursor *cursor, yaml_mark_t mark);
/* The first NEL, LS or PS, or NULL. */
const char *marks_find_odd_break(const Source *source);
