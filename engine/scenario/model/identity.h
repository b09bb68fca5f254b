/* Whose an opening of a scene is.
 *
 *     # common.yaml
 *     scenes:
 *       database: {run: ./db create, closed_by: drop}
 *       app: {scope: run, depends_on: database}
 *
 * `app` and `database` are shared in every scenario that includes common.yaml, so that file owns
 * what they open. A scenario owns what its other scenes open. Only the files decide this: the
 * selection and the order of scenarios never do. */
#pragma once

#include "scenario/model/model.h"

/* Sets Scene.is_shared on the `scope: run` scenes, and on all that those need: their dependencies,
 * the providers of their fixtures, and the same for their closers, checks and chain members. */
void scenario_mark_shared(Scenario *scenario);

/* Whether every use of the scene in a run, as a member, a hook or a test too, means one and the
 * same opening. A shared scene that opens nothing is shared only where it is set-up. */
bool scene_is_one_instance(const Scene *scene);

/* The document that owns what the scene opens. */
static inline const Library *scene_owner(const Scenario *scenario, const Scene *scene) {
    return scene->is_shared ? scene->library : scenario->library;
}
/* What reports call that owner. */
const char *scene_owner_name(Arena *arena, const Scenario *scenario, const Scene *scene);
/* A copy of the scenario in which the scene's owner stands for the whole. A shared scene runs
 * within that copy, and so sees only its own file's variables. */
const Scenario *scenario_as_owner_of(Arena *arena, const Scenario *scenario, const Scene *scene);
