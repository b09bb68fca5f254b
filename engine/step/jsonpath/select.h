/* Applies the segments of a query to values, filters and their functions too, as RFC 9535 does. */
#pragma once

#include "base/clock.h"
#include "base/regex.h"
#include "base/value.h"
#include "scenario/path/query.h"

/* A step is about one value visited, or EVALUATION_BYTES_PER_STEP bytes of text read. */
enum {
    EVALUATION_MAX_STEPS = 50 * 1000 * 1000,
    EVALUATION_BYTES_PER_STEP = 4,
    EVALUATION_MAX_MATCHES = 4 * 1000 * 1000
};

/* What one run of a query shares: its root, its limits and its first error. */
typedef struct Evaluation {
    Arena *arena;
    const Value *root;
    bool is_standard; /* a bad pattern matches nothing, as RFC 9535 says, and is no error */
    bool any_case;    /* plain keys match in any letter case */
    size_t steps;
    const char *error; /* why the query cannot be judged; all work stops once it is set */
    /* The latest pattern of match() or search(). Its regex is NULL if it is bad. */
    const Value *pattern;
    bool pattern_is_whole;
    Regex *regex;
    Micros pattern_time;
} Evaluation;

/* Counts work, and tells whether the evaluation may go on. */
static inline bool evaluation_spend(Evaluation *evaluation, size_t steps) {
    evaluation->steps += steps;
    if (evaluation->steps > EVALUATION_MAX_STEPS && !evaluation->error)
        evaluation->error = "the query needs too much work";
    return !evaluation->error;
}

/* Counts a look at one value, without what lies inside it. */
static inline bool evaluation_read(Evaluation *evaluation, const Value *value) {
    size_t bytes = value_is_scalar(value) ? value->length : 0;
    return evaluation_spend(evaluation, 1 + bytes / EVALUATION_BYTES_PER_STEP);
}

/* The value of a mapping under a name, which may hold NUL; NULL if it has none. */
const Value *select_member(Evaluation *evaluation, const Value *map, const Value *name);
/* What the segment's plain key gives; NULL if nothing. */
const Value *select_plain_key(Evaluation *evaluation, const Segment *segment, const Value *parent);
/* Replaces `nodes` with what the segment selects from them. */
void select_segment(Evaluation *evaluation, const Segment *segment, ValueVec *nodes);
/* All that the segments select from `start`. The caller frees the vector. */
ValueVec select_all(Evaluation *evaluation, const Segment *segments, const Value *start);
