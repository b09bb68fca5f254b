#include "run/core/nodes.h"

#include "plan/needs.h"

#include <stdlib.h>

typedef struct Filling {
    Arena *arena;
    const Scenario *scenario;
    const Scene *scene;
    const Scope *visible;
} Filling;

void hook_needs_note(Run *run, ScenarioRun *scenario_run, const Scope *inherited) {
    scenario_run->begin.handed = scope_overlay(&run->arena, scenario_run->begin.handed, inherited);
}

/* The closer sees what the scene saw, so the defaults of its params count too. */
static bool has_other_source(const Filling *filling, const char *name) {
    const Library *library = filling->scenario->library;
    for (size_t i = 0; i < library->layer_count; i++)
        if (value_get(library->layers[i]->env, name))
            return true;
    int32_t closer = scene_closer(filling->scene);
    return getenv(name) || value_get(filling->scene->extras->param_defaults, name) ||
           (closer != NO_SCENE &&
            value_get(filling->scenario->scenes[closer].extras->param_defaults, name));
}

/* The value is bound anew, so that scope_merge never takes the export itself for overridden. */
static void fill(void *context, const char *name, const Value *value) {
    Filling *filling = context;
    if (!scope_get(filling->visible, name) && !has_other_source(filling, name))
        filling->visible = scope_set(filling->arena, filling->visible, name, value);
}

const Scope *hook_needs_fill(Run *run, const ScenarioRun *scenario_run, const Scene *scene,
                             const Scope *of_each_hooks, const Scope *visible) {
    Filling filling = {&run->arena, scenario_run->scenario, scene, visible};
    scope_visit(of_each_hooks, fill, &filling);
    scope_visit(scenario_run->begin.handed, fill, &filling);
    return filling.visible;
}

Inheritance node_inherit(Run *run, const Node *node) {
    Inheritance inheritance = {0};
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const NodeState *state = &run->nodes[edge.node];
        if (edge_builds_on(edge))
            inheritance.built_on =
                scope_merge(&run->arena, inheritance.built_on, state->outcome.built_on);
        if (!edge_hands_on(edge))
            continue;
        inheritance.lasting = scope_merge(&run->arena, inheritance.lasting, state->lasting);
        if (node->test != NO_NODE && run->plan->nodes.items[edge.node].test == node->test)
            inheritance.in_unit = scope_merge(&run->arena, inheritance.in_unit, state->in_unit);
    }
    return inheritance;
}
