#include "run/core/params.h"

#include "run/core/masking.h"
#include "step/variables/template.h"

#include <string.h>

static bool bind(Arena *arena, Secrets *secrets, SceneRun *scene_run, const Scope *given,
                 Fault *fault) {
    const SceneExtras *extras = scene_run->scene->extras;
    for (size_t i = 0; i < extras->params.count; i++) {
        const char *name = extras->params.items[i]->text;
        const Value *value = scope_get(given, name);
        const Value *fallback = value_get(extras->param_defaults, name);
        if (!value && !fallback)
            return fault_set(
                fault, arena, NULL,
                "its parameter '%s' has no value; call the scene with one, or set that variable",
                name);
        value = value ? value : template_expand(arena, fallback, scene_run->visible, fault);
        if (!value)
            return fault_set(fault, arena, NULL, "the default of '%s' in '%s': %s", name,
                             scene_run->scene->name, fault->message);
        scene_run->visible = scope_set(arena, scene_run->visible, name, value);
    }
    masking_learn_secrets(secrets, scene_run->scenario_run->scenario, scene_run->visible);
    return true;
}

bool params_bind_call(Arena *arena, Secrets *secrets, SceneRun *callee, const Value *arguments,
                      Fault *fault) {
    const Value *given =
        arguments ? template_expand(arena, arguments, callee->visible, fault) : NULL;
    if (arguments && !given)
        return false;
    const Scope *scope = scope_set_all(arena, NULL, given);
    callee->visible = scope_overlay(arena, callee->visible, scope);
    return bind(arena, secrets, callee, scope, fault);
}

bool params_bind_visible(Arena *arena, Secrets *secrets, SceneRun *scene_run, Fault *fault) {
    return bind(arena, secrets, scene_run, scene_run->visible, fault);
}

const Scope *row_variables(Arena *arena, const Scene *scene, const Scope *scope, Fault *fault) {
    const Value *row = scene->extras->row;
    if (!row)
        return NULL;
    const char *key = arena_format(arena, "row %p", (const void *)scene);
    return scope_set_all(arena, NULL, template_expand_fixed(arena, row, scope, key, fault));
}

bool values_read_alike(Arena *scratch, const Value *left, const Value *right) {
    if (left == right)
        return true;
    left = template_text_of(scratch, left);
    right = template_text_of(scratch, right);
    return left->length == right->length && memcmp(left->text, right->text, left->length) == 0;
}
