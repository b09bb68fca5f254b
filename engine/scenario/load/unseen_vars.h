/* A shared scene sees the `vars` of its own file, and not those of the files that include it. */
#pragma once

#include "scenario/model/model.h"

typedef VEC(const Scene *) SceneList;

/* Warns of each variable that an includer sets in vain: one of the `shared` scenes names it, or
 * a closer, check or member of theirs does, directly or through its own file's `vars` and `env`. */
void unseen_vars_check(const Scenario *scenario, SceneList shared, Diagnostics *diagnostics);
