/* Finds the constraints of one scene that no run could meet together.
 *
 *     scenes:
 *       build: {run: a}
 *       notify: {run: b, order: {after_all_success: build, after_any_failure: build}}
 *
 * Both conditions are ignored, with warnings. */
#pragma once

#include "plan/draft.h"

/* The scene's `order` less the conditions that contradict each other. */
Order order_without_contradictions(Draft *draft, const Scene *scene);
