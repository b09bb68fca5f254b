/* `timeout_after_match`: gives a command a new deadline once its output matches. */
#pragma once

#include "base/regex.h"
#include "run/acts/attempt.h"

typedef struct MatchTimeout {
    Regex *regex; /* NULL if the step has none, and after the match */
    Micros timeout;
    size_t seen[2]; /* the bytes of stdout and stderr that have been searched for a line end */
} MatchTimeout;

/* False, with the action's fault, if the pattern is not valid. */
bool match_timeout_begin(MatchTimeout *self, Action *action);
/* Call it after reading output. */
void match_timeout_update(MatchTimeout *self, Action *action, Micros now);
void match_timeout_end(MatchTimeout *self);
