/* JSON text to values and back. Numbers keep their spelling, whatever their size. */
#pragma once

#include "base/value.h"

/* How the cause starts if the text may be JSON, but passes the limit on nesting. */
#define JSON_TOO_DEEP "it nests deeper than the limit"

/* NULL, with the cause in `error`, if the text is not one JSON value. Of a repeated key, the last
 * value counts. */
const Value *json_parse(Arena *arena, const char *text, size_t length, Buffer *error);
/* The same, with another limit than VALUE_MAX_DEPTH. */
const Value *json_parse_to_depth(Arena *arena, const char *text, size_t length, int depth,
                                 Buffer *error);
/* Like json_parse, but a repeated key is an error. */
const Value *json_parse_unique(Arena *arena, const char *text, size_t length, Buffer *error);
/* Writes on one line, without spaces. */
void json_write(Buffer *out, const Value *value);
/* Writes a quoted string. Bytes that are not UTF-8 become U+FFFD. */
void json_write_text(Buffer *out, const char *text, size_t length);
