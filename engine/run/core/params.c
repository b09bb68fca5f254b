#include "run/core/params.h"

#include "run/core/masking.h"

static bool bind(Run *run, SceneRun *scene_run, const Scope *given, Fault *fault) {
    const SceneExtras *extras = scene_run->scene->extras;
    for (size_t i = 0; i < extras->params.count; i++) {
        const char *name = extras->params.items[i]->text;
        const Value *value = scope_get(given, name);
        const Value *fallback = value_get(extras->param_defaults, name);
        if (!value && !fallback)
            return fault_set(
                fault, &run->arena, NULL,
                "its parameter '%s' has no value; call the scene with one, or set that variable",
                name);
        value = value ? value : template_expand(&run->arena, fallback, scene_run->visible, fault);
        if (!value)
            return fault_set(fault, &run->arena, NULL, "the default of '%s' in '%s': %s", name,
                             scene_run->scene->name, fault->message);
        scene_run->visible = scope_set(&run->arena, scene_run->visible, name, value);
    }
    masking_learn_secrets(run, scene_run->scenario_run, scene_run->visible);
    return true;
}

bool params_bind_call(Run *run, SceneRun *callee, const Value *arguments, Fault *fault) {
    const Value *given =
        arguments ? template_expand(&run->arena, arguments, callee->visible, fault) : NULL;
    if (arguments && !given)
        return false;
    const Scope *scope = scope_set_all(&run->arena, NULL, given);
    callee->visible = scope_overlay(&run->arena, callee->visible, scope);
    return bind(run, callee, scope, fault);
}

bool params_bind_visible(Run *run, SceneRun *scene_run, Fault *fault) {
    return bind(run, scene_run, scene_run->visible, fault);
}
