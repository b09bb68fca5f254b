#include "run/schedule/needed.h"

static void add_need(Buffer *list, const Outcome *need) {
    if (need->result)
        buffer_format(list, "%c%zu", list->length ? ',' : '[', need->result - 1);
}

const char *needed_results(Run *run, const SceneRun *scene_run) {
    const Node *node = scene_run->node;
    if (!node ||
        (scene_run->role != ROLE_CLOSER && scene_run->scene != plan_scene(run->plan, node)))
        return NULL;
    Buffer list = {0};
    if (scene_run->role == ROLE_CLOSER) {
        ptrdiff_t opener = node->kind == NODE_CLOSE ? node->opener : node - run->plan->nodes.items;
        add_need(&list, &run->nodes[opener].outcome);
    }
    for (uint32_t i = 0; scene_run->role != ROLE_CLOSER && i < node->edge_count; i++) {
        Edge edge = plan_edges(run->plan, node)[i];
        const Outcome *need = &run->nodes[edge.node].outcome;
        if (edge.kind != EDGE_AFTER && edge.kind != EDGE_BUILT_ON && edge.kind != EDGE_CLEANS &&
            (edge.kind != EDGE_GATE || status_is_failure(need->status)))
            add_need(&list, need);
    }
    if (!list.length)
        return NULL;
    buffer_add_char(&list, ']');
    return buffer_finish(&list, &run->arena);
}
