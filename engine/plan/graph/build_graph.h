/* For the passes that add vertices and links while a draft is gathered. */
#pragma once

#include "plan/draft.h"

/* The vertex of `scene` that can serve `needer`, or NO_VERTEX if the draft has none yet. */
int32_t graph_find_server(const Draft *draft, int32_t needer, int32_t scene);

/* The same, pulled in as set-up if need be; NO_VERTEX if a skipped needer would bring it alone. */
int32_t graph_pull(Draft *draft, int32_t needer, int32_t scene, Why why);
/* The run of a scene that can clean a fixture up, pulled in for `cause` unless that is NO_SCENE. */
int32_t graph_find_cleanup(Draft *draft, int32_t scene, int32_t cause);

/* chains.c: places what chain members need, if the plan holds it anyway, before the scene that
 * they prepare, and notes what the chains may leave open. It takes the vertices from `first` on. */
void graph_chain_needs(Draft *draft, int32_t first);

/* early.c: whether `server` can run before `needer`. If it has to be early for that, it is now. */
bool graph_serves_in_time(Draft *draft, int32_t needer, int32_t server);
