/* Lays a sorted draft out as nodes: the stages in turn, a unit for each test, and a NODE_CLOSE
 * for whatever opens. A *unit* is a test with its each-hooks and `when` scenes.
 *
 *     execution: {before_each: [reset], main: [one, two]}
 *     scenes: {reset: {run: a}, one: {run: b}, two: {run: c}}
 *
 * The nodes are begin, join, reset, one, reset, two, end. Each reset shares a job with its test. */
#pragma once

#include "plan/draft.h"

/* Adds the scenario's nodes. The plan's newest node must be the scenario's NODE_BEGIN. */
void draft_emit(Draft *draft);
