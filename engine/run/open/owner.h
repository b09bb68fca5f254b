/* How the store and the runner name an instance, which is one opening of a scene.
 * scenario/model/identity.h decides who its owner is. */
#pragma once

#include "scenario/model/model.h"
#include "store/ledger.h"

Owner owner_of(Arena *arena, const Scenario *scenario, const Scene *scene);
bool owner_equal(Owner left, Owner right);
/* One text for the owner and the scene, to key maps by. */
const char *instance_key(Arena *arena, Owner owner);
/* The file of a document's key, which may end in `#number`. */
const char *file_of_key(Arena *arena, const char *key);

/* How the files stood to an instance when it opened. */
typedef struct Origin {
    bool is_known; /* false in rows of schema 3 */
    bool is_shared;
    const char *scenario_key; /* of the scenario that opened it, which need not own it */
} Origin;

Origin origin_of_scene(const Scenario *scenario, const Scene *scene);
/* Adds the origin to the entries of a row's content. */
void origin_put(Arena *arena, ValueVec *entries, Origin origin);
Origin origin_of_content(const Value *content);

/* A `built_on` scope maps the key of each instance that a scene stands on to the id of its kept
 * state, or to one of these. */
enum { BUILT_ON_UNKEPT = 0, BUILT_ON_UNKEPT_SERVICE = -1 };
bool built_on_is_unkept(const Value *entry);
/* The entry for `key` in the `built_on` that a row's content holds, or NULL. */
const Value *content_built_on(const Value *content, const char *key);
/* The name under which a row's content holds `built_on`. */
#define BUILT_ON_KEY "grounds"
