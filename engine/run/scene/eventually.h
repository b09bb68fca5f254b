/* Decides whether a step with `eventually` makes another attempt. */
#pragma once

#include "run/acts/attempt.h"

typedef struct Waiting {
    Micros began;
    int64_t attempts;
} Waiting;

/* Call it after each failed attempt. Gives the pause before the next one; or -1 if there is none,
 * and then adds to the action's fault how long the step waited. `scene_deadline` may be 0. */
Micros eventually_next_pause(Run *run, Action *action, Waiting *waiting, Micros scene_deadline);
