/* Which operations of OpenAPI documents were reached. A RunRecord holds that as JSON: a list of
 * mappings of `document`, `reached` and `not_reached`. */
#pragma once

#include "base/map.h"
#include "base/value.h"

typedef struct CoveredOperation {
    const char *document, *name;
    bool is_reached;
} CoveredOperation;

/* Start with the first field. */
typedef struct Coverage {
    Arena *arena;
    VEC(CoveredOperation) operations;
    Map places; /* in `operations`, from 1, by document and name */
} Coverage;

/* Borrows the texts. An operation is reached if any call says so. */
void coverage_add(Coverage *coverage, const char *document, const char *name, bool is_reached);
/* Adds all that a record's JSON, which may be NULL, tells. */
void coverage_join(Coverage *coverage, const char *json);
/* Frees the coverage, and gives its JSON in order of name, or NULL if it is empty. */
const char *coverage_finish(Coverage *coverage);
