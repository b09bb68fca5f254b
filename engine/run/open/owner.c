#include "run/open/owner.h"

#include "base/text.h"
#include "scenario/model/identity.h"

#include <string.h>

Owner owner_of(Arena *arena, const Scenario *scenario, const Scene *scene) {
    return (Owner){scene_owner_name(arena, scenario, scene), scene_owner(scenario, scene)->key,
                   scene->name};
}

bool owner_equal(Owner left, Owner right) {
    return text_equal(left.scene, right.scene) && text_equal(left.scenario_key, right.scenario_key);
}

/* A scene's name has no line break, so the last one parts the two. */
const char *instance_key(Arena *arena, Owner owner) {
    return arena_format(arena, "%s\n%s", owner.scenario_key, owner.scene);
}

const char *file_of_key(Arena *arena, const char *key) {
    const char *mark = strrchr(key, '#');
    bool is_document = mark && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")];
    return is_document ? arena_text(arena, key, (size_t)(mark - key)) : key;
}

Origin origin_of_scene(const Scenario *scenario, const Scene *scene) {
    const Library *opened_by = scenario->includer ? scenario->includer : scenario->library;
    return (Origin){true, scene->is_shared, opened_by->key};
}

void origin_put(Arena *arena, ValueVec *entries, Origin origin) {
    if (!origin.is_known)
        return;
    value_put(arena, entries, "opened_by", value_text(arena, origin.scenario_key));
    value_put(arena, entries, "is_shared", origin.is_shared ? value_bool(true) : NULL);
}

Origin origin_of_content(const Value *content) {
    const char *opened_by = value_get_text(content, "opened_by");
    return (Origin){opened_by != NULL, value_get(content, "is_shared") != NULL, opened_by};
}

bool built_on_is_unkept(const Value *entry) {
    int64_t id = 0;
    return value_to_integer(entry, &id) && id <= BUILT_ON_UNKEPT;
}

const Value *content_built_on(const Value *content, const char *key) {
    return value_get(value_get(content, BUILT_ON_KEY), key);
}
