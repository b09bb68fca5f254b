/* Gives each step a session that is as good as new. A worker keeps its latest connection for the
 * next step, where no step could tell that from a new one. A connection to a pooler is never
 * kept, since a reset would drop the settings that the pooler made for it. */
#pragma once

#include "../script.h"

#include <libpq-fe.h>

/* For the step whose statements start at `first`. NULL if the step has failed. */
PGconn *session_begin(const char *url, const Statement *first);
/* Resets and keeps the connection, or closes it. */
void session_end(void);
