/* What a `defer` owes is a closer like any other: a scene, made of the deferred steps.
 *
 * In the model those steps follow the `defer` among its scene's steps, so that whatever checks or
 * links steps sees them too. Only what runs a scene has to pass over them. */
#pragma once

#include "scenario/model/model.h"

/* The step that runs after this one, or the end of the steps. */
static inline const Step *step_after(const Step *step) {
    return step + 1 + step->deferred_count;
}

/* The closer that one of the scene's steps defers. It is in no scenario's list, and has a name such
 * as "write_post defer", or "write_post defer 2 of 3". */
const Scene *deferred_scene(Arena *arena, const Scene *scene, const Step *defer);
/* The closer that a plugin defers in `step`: its act `name`, with options that are not expanded.
 * Borrows both. */
const Scene *deferred_scene_of_act(Arena *arena, const Scene *scene, const Step *step,
                                   const Value *name, const Value *options);
/* The scenario's deferred closer of that name, or NULL. */
const Scene *deferred_scene_find(Arena *arena, const Scenario *scenario, const char *name);
