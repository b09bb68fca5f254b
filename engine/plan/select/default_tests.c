#include "plan/select/default_tests.h"

#include "scenario/model/model.h"

enum { SERVES = 1, SETS_UP = 2, ASSERTED = 4 };

typedef struct Marks {
    const Scenario *scenario;
    uint8_t *of_scene;
    IndexVec setups; /* whose dependencies are still to be marked */
    bool adopts_plugins;
} Marks;

/* A file that the user asked for, with no scene and no include, has its plugins' scenes as tests.
 */
static bool has_only_plugins(const Scenario *scenario) {
    const Library *own = scenario->library;
    for (size_t i = 0; i < own->layer_count; i++)
        if (own->layers[i] != own && !own->layers[i]->plugin)
            return false;
    for (size_t i = 0; i < scenario->scene_count; i++)
        if (!scenario->scenes[i].library->plugin)
            return false;
    return scenario->requested;
}

static bool is_own(const Marks *marks, const Scene *scene) {
    return marks->adopts_plugins || scene->library == marks->scenario->library;
}

static void mark_listed(Marks *marks, Stage stage, int32_t scene) {
    if (stage < STAGE_MAIN)
        VEC_PUSH(marks->setups, scene);
    else if (stage > STAGE_MAIN)
        marks->of_scene[scene] |= SERVES;
}

static void mark_scene(Marks *marks, int32_t index) {
    const Scene *scene = &marks->scenario->scenes[index];
    const SceneExtras *extras = scene->extras;
    if (extras->when.count || scene_is_idle_assertion(scene) || extras->fixtures_cleanup.count)
        marks->of_scene[index] |= SERVES;
    if (scene_closer(scene) != NO_SCENE)
        marks->of_scene[scene_closer(scene)] |= SERVES;
    if (scene_check(scene) != NO_SCENE)
        marks->of_scene[scene_check(scene)] |= SERVES;
    if (extras->closed_by.count || extras->chain_count || extras->reuse ||
        extras->fixtures_setup.count || extras->helper || scene->is_called || extras->run_scoped)
        VEC_PUSH(marks->setups, index);
    scene_add_members(scene, &marks->setups);
    for (size_t i = 0; is_own(marks, scene) && i < extras->when.count; i++)
        marks->of_scene[extras->when.items[i].scene] |= ASSERTED;
}

void default_tests_add(const Scenario *scenario, const IndexVec lists[STAGE_COUNT],
                       IndexVec *tests) {
    Marks marks = {.scenario = scenario,
                   .of_scene = xcalloc(scenario->scene_count, 1),
                   .adopts_plugins = has_only_plugins(scenario)};
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        /* The file's lists count too: replacing a hook does not turn the old one into a test. */
        for (size_t i = 0; i < scenario->stages[stage].count; i++)
            mark_listed(&marks, stage, scenario->stages[stage].items[i].scene);
        for (size_t i = 0; i < lists[stage].count; i++)
            mark_listed(&marks, stage, lists[stage].items[i]);
    }
    for (size_t i = 0; i < scenario->scene_count; i++)
        mark_scene(&marks, (int32_t)i);
    while (marks.setups.count) {
        int32_t scene = VEC_POP(marks.setups);
        if (!(marks.of_scene[scene] & SETS_UP))
            scene_add_all_needs(scenario, scene, &marks.setups);
        marks.of_scene[scene] |= SETS_UP;
    }
    for (size_t i = 0; i < scenario->scene_count; i++) {
        if ((marks.of_scene[i] & ASSERTED) ||
            (is_own(&marks, &scenario->scenes[i]) && !marks.of_scene[i]))
            VEC_PUSH(*tests, (int32_t)i);
    }
    VEC_FREE(marks.setups);
    free(marks.of_scene);
}
