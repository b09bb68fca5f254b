/* Applies a compiled JSON Schema to a value. */
#pragma once

#include "scenario/json_schema/compile.h"

typedef enum { SCHEMA_VALID, SCHEMA_INVALID, SCHEMA_UNDECIDED } SchemaOutcome;

/* The steps that a check may take: a few seconds' worth. */
enum { SCHEMA_WORK_LIMIT = 100 * 1000 * 1000 };

/* Unless the value is valid, adds one line to `why`, not yet masked: the first failures, with paths
 * that start with `path`, or the limit that was passed. */
SchemaOutcome json_schema_validate(const JsonSchema *schema, const Value *value, const char *path,
                                   size_t work_limit, Buffer *why);
