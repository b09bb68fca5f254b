#include "plan/emit/reuse.h"

static bool is_planned(const Draft *draft, int32_t scene) {
    return scene != NO_SCENE && draft->first_vertex[scene] != NO_VERTEX;
}

static bool opens(const Plan *plan, const Node *node) {
    return scene_opens(plan_scene(plan, node)) || node->teardown.members != NO_NODE ||
           node->teardown.late != NO_NODE;
}

/* The edge to a dependency whose state is made anew in each run, or NULL. */
static const Edge *find_passing_need(const Plan *plan, const Node *node) {
    for (const Edge *edge = plan_edges(plan, node);
         edge < plan_edges(plan, node) + node->edge_count; edge++) {
        const Node *needed = &plan->nodes.items[edge->node];
        if ((edge->kind == EDGE_NEEDS || edge->kind == EDGE_FIXTURE ||
             (edge->kind == EDGE_BUILT_ON && opens(plan, needed))) &&
            !needed->reuse.is_lasting)
            return edge;
    }
    return NULL;
}

static bool can_keep(const Draft *draft, const Plan *plan, const Node *node) {
    const Scene *scene = plan_scene(plan, node);
    Place place = scene->extras->reuse->place;
    if (node->is_fixture) {
        diagnose(draft->diagnostics, SEVERITY_WARNING, place,
                 "'%s' is not reused: a fixture is set up in every run; to keep it, reach it by "
                 "`depends_on` and close it by `closed_by`",
                 scene->name);
        return false;
    }
    const Edge *need = scene_has_check(scene) ? NULL : find_passing_need(plan, node);
    if (need) {
        const Node *needed = &plan->nodes.items[need->node];
        diagnose(draft->diagnostics, SEVERITY_WARNING, place,
                 "'%s' is not reused: it has no check, and %s '%s', which runs again each "
                 "time; give it a `check`, or give that `reuse`",
                 scene->name, need->kind == EDGE_BUILT_ON ? "is listed after" : "depends on",
                 plan_node_name(plan, needed));
    } else if (is_planned(draft, scene_closer(scene))) {
        diagnose(draft->diagnostics, SEVERITY_WARNING, place,
                 "'%s' is not reused: its closer '%s' is in the plan in its own right", scene->name,
                 draft->scenario->scenes[scene_closer(scene)].name);
    }
    return !need && !is_planned(draft, scene_closer(scene));
}

void draft_mark_reuse(const Draft *draft, Plan *plan, size_t first_node) {
    for (size_t i = first_node; draft->mode == MODE_DEPENDENCY_BASED && i < plan->nodes.count;
         i++) {
        Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || node->skip)
            continue;
        const Scene *scene = plan_scene(plan, node);
        bool is_shared = node->setting != node->scenario;
        bool is_set_up =
            node->role == ROLE_SETUP ||
            (node->role == ROLE_HOOK && (node->stage == STAGE_BEFORE_ALL || is_shared));
        /* A test is never reused, but what it leaves up on purpose can be taken over. */
        bool stays_up = node->leaves_open ||
                        (node->role == ROLE_TEST && (node->why == WHY_SELECTED || is_shared));
        node->reuse.keeps =
            scene->extras->reuse && (is_set_up || stays_up) && can_keep(draft, plan, node);
        node->reuse.reuses = node->reuse.keeps && is_set_up;
        node->reuse.is_lasting =
            node->reuse.keeps || (scene_is_only_a_name(scene) && !find_passing_need(plan, node));
    }
}
