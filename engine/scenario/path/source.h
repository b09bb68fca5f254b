/* The text of a path, with each `${...}` of a filter set aside so that it cannot become syntax. */
#pragma once

#include "base/value.h"

/* A `${...}` in a filter. The text keeps its spelling. */
typedef struct PathVariable {
    size_t start, end;
    const Value *value;
} PathVariable;

typedef struct PathSource {
    const char *text;
    size_t length;
    const PathVariable *variables; /* in the order of the text */
    size_t variable_count;
} PathSource;

/* Gives the value of one `${...}`, which has the place of the path; NULL gives up. */
typedef const Value *PathResolver(void *context, const Value *reference, bool is_in_filter);

/* Outside filters, a reference is replaced by its text. False if `resolve` gave up. */
bool path_source_read(Arena *arena, const Value *written, PathResolver *resolve, void *context,
                      PathSource *source);
