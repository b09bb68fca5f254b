/* Applies the segments of a query to values, as RFC 9535 does. */
#pragma once

#include "scenario/path/query.h"
#include "step/jsonpath/evaluation.h"

/* The value of a mapping under a name, which may hold NUL; NULL if it has none. */
const Value *select_member(Evaluation *evaluation, const Value *map, const Value *name);
/* What the segment's plain key gives; NULL if nothing. */
const Value *select_plain_key(Evaluation *evaluation, const Segment *segment, const Value *parent);
/* Replaces `nodes` with what the segment selects from them. */
void select_segment(Evaluation *evaluation, const Segment *segment, ValueVec *nodes);
/* All that the segments select from `start`. The caller frees the vector. */
ValueVec select_all(Evaluation *evaluation, const Segment *segments, const Value *start);
