/* Follows a parsed path, and tells whether it is found, is missing or cannot be judged. */
#pragma once

#include "scenario/path/query.h"

typedef struct PathStart {
    const Segment *segments; /* those still to follow */
    const Value *value;      /* also what `$` means in a filter; NULL if it is missing */
    const char *missing;     /* then why */
    const char *name;        /* what messages call the value if no segment led to it */
    bool any_case;           /* plain keys match in any letter case */
} PathStart;

typedef struct PathOutcome {
    const Value *value;  /* NULL if it is missing or cannot be judged */
    bool is_query;       /* `value` is the list of matches, perhaps empty */
    const char *missing; /* why there is no value, or no match */
    const char *error;   /* why it cannot be judged, or NULL */
} PathOutcome;

PathOutcome jsonpath_follow(Arena *arena, const Query *query, PathStart start);
