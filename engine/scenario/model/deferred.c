#include "scenario/model/deferred.h"

#include "base/text.h"

#include <string.h>

#define NAME_MARK " defer"

/* The closer has the needs of its scene, which include those of the deferred calls. */
static Scene *new_closer(Arena *arena, const Scene *scene, const Step *step, const char *name) {
    SceneExtras extras = {.is_deferred = true};
    Ref *callees = ARENA_ARRAY(arena, Ref, step->deferred_count);
    for (const Step *at = step + 1; at < step_after(step); at++)
        if (at->kind == ACT_CALL)
            callees[extras.callees.count++] = (Ref){at->argument, NO_SCENE, at->callee};
    extras.callees.items = callees;
    Scene closer = {.name = name,
                    .place = {scene->place.source, step->act->line, step->act->column},
                    .library = scene->library,
                    .depends_on = scene->depends_on,
                    .fixtures_required = scene->fixtures_required,
                    .extras = arena_copy(arena, &extras, sizeof extras)};
    return arena_copy(arena, &closer, sizeof closer);
}

/* With the count in the name, an edit that adds a `defer` cannot make one pass for another. */
static const char *name_of(Arena *arena, const Scene *scene, const Step *defer) {
    size_t number = 0;
    size_t count = 0;
    for (const Step *at = scene->steps; at < scene->steps + scene->step_count;
         at = step_after(at)) {
        count += at->kind == ACT_DEFER;
        number = at == defer ? count : number;
    }
    return count == 1
               ? arena_format(arena, "%s" NAME_MARK, scene->name)
               : arena_format(arena, "%s" NAME_MARK " %zu of %zu", scene->name, number, count);
}

const Scene *deferred_scene(Arena *arena, const Scene *scene, const Step *defer) {
    Scene *closer = new_closer(arena, scene, defer, name_of(arena, scene, defer));
    closer->definition = defer->argument;
    closer->steps = defer + 1;
    closer->step_count = defer->deferred_count;
    return closer;
}

const Scene *deferred_scene_of_act(Arena *arena, const Scene *scene, const Step *step,
                                   const Value *name, const Value *options) {
    Act act = {.plugin = step->declared->plugin, .name = name->text, .flags = INSDOG_VERBATIM};
    Value *key = arena_copy(arena, name, sizeof *name);
    key->line = step->act->line;
    Step deferred = {.kind = ACT_PLUGIN,
                     .definition = value_collection(arena, VALUE_MAP, NULL, 0),
                     .act = key,
                     .argument = options,
                     .declared = arena_copy(arena, &act, sizeof act)};
    Scene *closer = new_closer(arena, scene, step,
                               arena_format(arena, "%s" NAME_MARK " %s", scene->name, name->text));
    closer->definition = deferred.definition;
    closer->steps = arena_copy(arena, &deferred, sizeof deferred);
    closer->step_count = 1;
    return closer;
}

static const Scene *find_within(Arena *arena, const Scene *scene, const char *name) {
    for (size_t i = 0; i < scene->step_count; i += 1 + scene->steps[i].deferred_count) {
        if (scene->steps[i].kind != ACT_DEFER)
            continue;
        const Scene *closer = deferred_scene(arena, scene, &scene->steps[i]);
        const Scene *found =
            text_equal(closer->name, name) ? closer : find_within(arena, closer, name);
        if (found)
            return found;
    }
    return NULL;
}

const Scene *deferred_scene_find(Arena *arena, const Scenario *scenario, const char *name) {
    const Scene *found = NULL;
    for (const char *mark = name; !found && (mark = strstr(mark, NAME_MARK)); mark++) {
        int32_t index = NO_SCENE;
        if (scenario_find(scenario, arena_text(arena, name, (size_t)(mark - name)), &index) == 1)
            found = find_within(arena, &scenario->scenes[index], name);
    }
    return found;
}
