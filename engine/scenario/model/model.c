#include "scenario/model/model.h"

#include "base/text.h"

#include <string.h>

size_t scenario_find(const Scenario *scenario, const char *name, int32_t *first) {
    const Scene *scene = map_get(&scenario->scenes_by_name, name);
    if (!scene)
        return 0;
    *first = (int32_t)(scene - scenario->scenes);
    const char *matrix_name = scene->extras->matrix_name;
    if (!matrix_name || !text_equal(matrix_name, name))
        return 1;
    size_t count = 1;
    while ((size_t)*first + count < scenario->scene_count &&
           scene[count].extras->matrix_name == matrix_name)
        count++;
    return count;
}

const char *scene_folder(const Scenario *scenario, const Scene *scene) {
    return (scene->library->plugin ? scenario->library->source : scene->place.source)->folder;
}

const Act *plugin_find_scene(const Plugin *plugin, const char *name) {
    for (size_t i = 0; plugin && i < plugin->act_count; i++)
        if (plugin->acts[i].is_scene && text_equal(plugin->acts[i].name, name))
            return &plugin->acts[i];
    return NULL;
}

void suite_free(Suite *suite) {
    for (size_t i = 0; i < suite->count; i++)
        map_free(&suite->scenarios[i].scenes_by_name);
    arena_free(&suite->arena);
    *suite = (Suite){0};
}

const char *stage_name(Stage stage) {
    static const Key keys[] = {STAGE_KEYS(KEY_AS_ROW)};
    return keys[stage].name;
}

const char *mode_name(Mode mode) {
    return mode == MODE_PASSTHROUGH ? "passthrough" : "dependency-based";
}

const char *order_kind_name(OrderKind kind) {
    static const Key keys[] = {ORDER_KIND_KEYS(KEY_AS_ROW)};
    return keys[kind].name;
}

bool mode_parse(const char *text, Mode *mode) {
    for (Mode known = MODE_DEPENDENCY_BASED; known <= MODE_PASSTHROUGH; known++) {
        if (text_same_key(text, mode_name(known))) {
            *mode = known;
            return true;
        }
    }
    return false;
}

size_t scenario_find_typed(const Scenario *scenario, const char *name, int32_t *first) {
    size_t count = scenario_find(scenario, name, first);
    size_t prefix = strlen(scenario->name);
    if (!count && text_starts_with(name, scenario->name) && name[prefix] == '/')
        count = scenario_find(scenario, name + prefix + 1, first);
    return count;
}

bool scene_tests_anything(const Scene *scene) {
    for (size_t i = 0; i < scene->step_count; i += 1 + scene->steps[i].deferred_count)
        if (!scene->steps[i].only_opens)
            return true;
    return false;
}

bool scene_repeats_previous(const Scenario *scenario, size_t index) {
    const char *matrix_name = scenario->scenes[index].extras->matrix_name;
    return matrix_name && index > 0 &&
           scenario->scenes[index - 1].extras->matrix_name == matrix_name;
}
