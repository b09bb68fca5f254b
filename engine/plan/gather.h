/* For the passes that add vertices and links while a draft is gathered. */
#pragma once

#include "plan/draft.h"

/* The vertex of `scene` that can serve `needer`, or NO_VERTEX if the draft has none yet. */
int32_t gather_find_server(const Draft *draft, int32_t needer, int32_t scene);

/* chains.c: places what chain members need, if the plan holds it anyway, before the scene that
 * they prepare, and notes what the chains may leave open. */
void gather_chain_needs(Draft *draft);
