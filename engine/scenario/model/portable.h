/* A scene with all that it takes to run it, as a value, so that a closer can run after its file
 * has changed or gone. It is the model that is packed, not the file: a later, stricter loader
 * must not refuse an old debt.  */
#pragma once

#include "scenario/model/model.h"

/* What is brought up for a packed scene, and what is owed once it has run as a fixture's set-up. */
typedef struct PackedNeeds {
    RefList needs, fixture_cleanups;
} PackedNeeds;

/* Borrows from the model. The scene's chain members, its callees and their closers come with it.
 * `needs` maps the names of scenes to their PackedNeeds, and may be NULL. */
const Value *portable_pack(Arena *arena, const Scenario *scenario, const Scene *scene,
                           const Map *needs);
/* A scenario whose first scene is the packed one. NULL if the value is damaged. */
const Scenario *portable_unpack(Arena *arena, const Value *packed);
/* A scenario with no scene, and a scene of it with no step: stand-ins that only have names. */
const Scenario *portable_name_scenario(Arena *arena, const char *name, const char *key);
const Scene *portable_name_scene(Arena *arena, const Scenario *scenario, const char *name);
