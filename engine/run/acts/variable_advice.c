#include "run/acts/variable_advice.h"

#include "base/text.h"
#include "step/variables/template.h"

#include <string.h>

static void advise_of_export(Run *run, const Scene *scene, const char *name) {
    if (!scope_get(run->options->overrides, name) || scope_get(run->acts->hidden_overrides, name))
        return;
    run->acts->hidden_overrides = scope_set(&run->arena, run->acts->hidden_overrides,
                                            arena_strdup(&run->arena, name), value_null());
    events_notice(&run->events, true,
                  "'%s' sets '%s', which hides the value from --var or --vars-file in what follows",
                  scene->name, name);
}

void advise_of_exports(Run *run, const Scene *scene, const Scope *exports) {
    const Value *all = scope_to_map(&run->arena, exports);
    for (size_t i = 0; i < all->length; i++)
        advise_of_export(run, scene, value_key_at(all, i)->text);
}

static bool step_sets(const Step *step, const char *name) {
    const Act *act = step->declared;
    for (size_t i = 0; act && act->is_scene && i < act->results.count; i++)
        if (text_equal(act->results.items[i].name, name))
            return true;
    return value_get(step->capture, name) ||
           (act && text_equal(act->name, "let") && value_get(step->argument, name)) ||
           (act && text_equal(value_get_text(step->argument, "as"), name));
}

static bool scene_sets(const Scene *scene, const char *name) {
    for (size_t i = 0; i < scene->step_count; i++)
        if (step_sets(&scene->steps[i], name))
            return true;
    return false;
}

static bool scene_exports(const Scene *scene, const char *name) {
    for (size_t i = 0; i < scene->extras->exports.count; i++)
        if (text_equal(scene->extras->exports.items[i]->text, name))
            return true;
    return !scene->extras->narrows_exports && scene_sets(scene, name);
}

/* NULL if no other scene of the scenario is known to set the variable. */
static const char *advise_of_undefined(Arena *arena, const SceneRun *scene_run, const char *name) {
    const Scenario *scenario = scene_run->scenario_run->scenario;
    const char *advice = NULL;
    for (size_t i = 0; i < scenario->scene_count; i++) {
        const Scene *scene = &scenario->scenes[i];
        const char *shown = scene->extras->matrix_name ? scene->extras->matrix_name : scene->name;
        if (scene->definition == scene_run->scene->definition)
            continue;
        if (scene_exports(scene, name) && (scene->is_called || scene->extras->params.count))
            return arena_format(
                arena, "the scene '%s' exports it: beside its call, add 'capture: {%s: %s}'", shown,
                name, name);
        if (scene_exports(scene, name))
            return arena_format(arena, "the scene '%s' exports it: add 'depends_on: %s'", shown,
                                shown);
        if (!advice && scene_sets(scene, name))
            advice = arena_format(arena, "the scene '%s' sets it, but its 'export' leaves it out",
                                  shown);
    }
    return advice;
}

/* The name is read from the message, which is all that comes back from a plugin. */
void advise_after_step(Run *run, StepAttempt *attempt) {
    const char *message =
        attempt->verdict.kind > VERDICT_SKIPPED ? attempt->verdict.why.message : NULL;
    for (size_t i = 0; attempt->verdict.kind == VERDICT_PASSED && i < attempt->exports.count;
         i += 2)
        advise_of_export(run, attempt->scene_run->scene, attempt->exports.items[i]->text);
    const char *start = message ? strstr(message, UNDEFINED_VARIABLE) : NULL;
    if (!start || attempt->called.count || attempt->scene_run->scenario_run->is_restored)
        return;
    start += strlen(UNDEFINED_VARIABLE);
    const char *name = arena_text(&attempt->arena, start, strcspn(start, "'"));
    const char *advice = advise_of_undefined(&attempt->arena, attempt->scene_run, name);
    if (advice)
        attempt->verdict.why.message = arena_format(&attempt->arena, "%s (%s)", message, advice);
}
