/* What a scene brings with it: facts that the planner and the runner must agree on. */
#pragma once

#include "plan/groups.h"
#include "scenario/model/model.h"

/* Each gives NO_SCENE if the scene has none. */
int32_t scene_closer(const Scene *scene);
int32_t scene_check(const Scene *scene);

/* Whether the scene's own steps test the state that its chains prepare. */
bool scene_checks_itself(const Scene *scene);
bool scene_has_check(const Scene *scene);
/* Whether the scene does nothing but stand for its dependencies. */
bool scene_is_only_a_name(const Scene *scene);

/* Whether the scene's steps may leave a service, a folder or a closer behind. */
bool scene_leaves_resources(const Scene *scene);
/* Whether its `depends_on` names that scene of its own scenario. */
bool scene_depends_on(const Scene *scene, int32_t needed);
/* Whether the scene leaves a service, a folder or a closer to run. */
bool scene_opens(const Scene *scene);

/* Whether the scene may hand on a variable, as far as its definition shows. A script file that
 * writes to $INSDOG_EXPORT shows only by the scene's `export`. */
bool scene_may_export(const Scene *scene);

/* Adds the scenes that the list names within its own scenario. */
void refs_add_local(RefList refs, IndexVec *scenes);
/* Adds what the scene's closer and check depend on, other than the scene itself. These count as
 * the scene's own dependencies. */
void scene_add_implied_needs(const Scenario *scenario, int32_t scene, IndexVec *needs);
/* Adds the scene's dependencies within the scenario: the written ones, then the implied ones. */
void scene_add_all_needs(const Scenario *scenario, int32_t scene, IndexVec *needs);
/* Adds the members of all its chains, and of the chains of what it calls. */
void scene_add_members(const Scene *scene, IndexVec *members);
/* Adds those members, their members and so on, each once. */
void scene_add_nested_members(const Scenario *scenario, const Scene *scene, IndexVec *members);

/* Adds the scenes that its steps call. */
void scene_add_callees(const Scene *scene, IndexVec *callees);
