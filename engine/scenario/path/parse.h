/* Parses the paths of `expect`, `skip_if`, `capture` and `assert`. */
#pragma once

#include "scenario/path/query.h"
#include "scenario/path/source.h"
#include "scenario/text/reader.h"

/* Whether the text is meant as an RFC 9535 query. A key such as `$ref` is not. */
bool query_is_standard(const char *text);
/* Borrows the source's text. Returns what is wrong and where, or NULL. */
const char *query_parse(Arena *arena, const PathSource *source, Query *query);
/* Reports a path that is invalid whatever its variables hold. With `has_free_names`, text that
 * could be one whole name passes. Returns a path that starts with the field that it reads. */
const char *query_check(const Reader *reader, const Value *written, bool has_free_names);
