/* The `when` scenes of plugins that a scenario has no use for. */
#pragma once

#include "scenario/model/model.h"

/* Whether a plugin gave the scene a `when`, and the scenario has none of the scenes that it names.
 */
static inline bool scene_is_idle_assertion(const Scene *scene) {
    if (!scene->library->plugin || scene->extras->when.count)
        return false;
    const Value *when = value_get_option(scene->definition, "when");
    return when && when->length && !value_is_blank(when);
}
