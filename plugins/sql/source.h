/* The SQL of a step, as the user wrote it. */
#pragma once

#include <insdog/plugin.h>
#include <stdbool.h>

typedef struct Source {
    const char *text;
    const char *file; /* NULL for `query` */
} Source;

/* Here and in the whole plugin, false or NULL means that the step has failed. */
bool source_read(Source *source);
/* "schema.sql:3" or "line 3 of the query". */
const char *source_place(const Source *source, int line);
/* Fails the step with that place in front, and returns false. No statement is at fault, so
 * `expect_failure` does not cover it. */
bool source_fail(const Source *source, int line, const char *message);
/* The option's text, if it is a scalar that is not empty and has no NUL. */
const char *option_text(const char *name);
