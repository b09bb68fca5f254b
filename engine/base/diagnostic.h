/* Errors and warnings with their place, written as compilers write them. */
#pragma once

#include "base/map.h"
#include "base/value.h"

/* A file that was read. */
typedef struct Source {
    const char *path;      /* as shown to the user */
    const char *real_path; /* absolute, links resolved: its identity */
    const char *folder;    /* absolute: where its commands run */
    const char *text;      /* UTF-8, for quoting lines; may be NULL */
    size_t length;
} Source;

typedef struct Place {
    const Source *source; /* NULL for no place */
    uint32_t line;        /* from 1; 0 for the file as a whole */
    uint32_t column;
} Place;

/* The last place that was sought, so that a file is walked once. All zeroes is none. */
typedef struct SourceCursor {
    Place place;
    const char *at;
} SourceCursor;

/* The text at the place, or the end of its line if that is shorter. NULL if there is no such line.
 */
const char *source_seek(SourceCursor *cursor, Place place);

typedef enum { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

typedef struct Diagnostic {
    Severity severity;
    Place place;
    const char *message;
} Diagnostic;

/* All zeroes is empty. A repeat of a message at one place is dropped. */
typedef struct Diagnostics {
    VEC(Diagnostic) list; /* those not yet written; at most DIAGNOSTICS_MAX */
    size_t error_count;   /* written and dropped ones too */
    size_t dropped;
    Map seen;
    Arena arena;
} Diagnostics;

enum { DIAGNOSTICS_MAX = 200 };

static inline Place place_of(const Source *source, const Value *value) {
    return (Place){source, value->line, value->column};
}

void diagnose(Diagnostics *diagnostics, Severity severity, Place place, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* Whether further messages are only counted, so that costly suggestions can be left out. */
bool diagnostics_are_full(const Diagnostics *diagnostics);
/* Orders the pending messages by file and place. */
void diagnostics_sort(Diagnostics *diagnostics);
/* Moves the pending messages to `out` by file and line, each with its line and a caret. The only
 * control codes in it are tabs, line ends and those of `color`. */
void diagnostics_write(Diagnostics *diagnostics, Buffer *out, bool color);
void diagnostics_free(Diagnostics *diagnostics);
