/* A parsed path: an RFC 9535 query, or an ordinary path that extends one with plain keys. */
#pragma once

#include "base/value.h"

/* Filters, parentheses and calls nest no deeper, so walking a query may recurse. */
enum { QUERY_MAX_DEPTH = 32 };

typedef struct Expression Expression;

typedef enum {
    SELECT_NAME,
    SELECT_INDEX,
    SELECT_KEY, /* a variable in a filter: a name in a mapping, or an index in a list */
    SELECT_ALL,
    SELECT_SLICE,
    SELECT_FILTER
} SelectorKind;

typedef struct Selector {
    SelectorKind kind;
    const Value *name;
    int64_t start, end, step; /* an index is `start` */
    bool has_start, has_end;
    const Expression *filter;
    struct Selector *next;
} Selector;

typedef struct Segment {
    /* In an ordinary path, the segment read as a plain key, which wins over the selectors where
     * the value has it. NULL if it cannot be read so. */
    const char *key;
    Selector *selectors; /* NULL if it is only a key */
    bool is_descendant;
    size_t start, end; /* in the path's text */
    struct Segment *next;
} Segment;

typedef struct Query {
    const char *text;
    Segment *segments;
    bool is_standard; /* it starts with `$`, and is exactly RFC 9535 */
} Query;

typedef enum {
    EXPRESSION_LITERAL,
    EXPRESSION_VARIABLE,
    EXPRESSION_FROM_ROOT,
    EXPRESSION_FROM_CURRENT,
    EXPRESSION_LENGTH,
    EXPRESSION_COUNT,
    EXPRESSION_VALUE,
    EXPRESSION_MATCH,
    EXPRESSION_SEARCH,
    EXPRESSION_COMPARE,
    EXPRESSION_NOT,
    EXPRESSION_AND,
    EXPRESSION_OR
} ExpressionKind;

/* How two values relate, as bits. */
enum { ORDER_LESS = 1, ORDER_SAME = 2, ORDER_GREATER = 4, ORDER_UNRELATED = 8 };

struct Expression {
    ExpressionKind kind;
    const Value *value;   /* of a literal or a variable */
    Segment *segments;    /* of a query */
    unsigned orders;      /* those for which a comparison holds */
    Expression *operands; /* linked by `next` */
    Expression *next;
};

/* Whether the segment selects at most one value. */
static inline bool segment_is_singular(const Segment *segment) {
    const Selector *first = segment->selectors;
    return !segment->is_descendant && (!first || (!first->next && first->kind <= SELECT_KEY));
}

static inline bool segments_are_singular(const Segment *segment) {
    while (segment && segment_is_singular(segment))
        segment = segment->next;
    return !segment;
}
