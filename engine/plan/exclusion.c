#include "plan/exclusion.h"

#include "plan/needs.h"

typedef struct JobLock {
    int32_t job, lock;
} JobLock;

typedef struct Finder {
    Exclusions found;
    Map numbers; /* of the locks, from 1 */
    VEC(JobLock) job_locks;
    int32_t job;
    int32_t *seen; /* by scene: the last job whose walk met the scene */
    IndexVec pending;
} Finder;

static void take_locks(Finder *finder, const Scene *scene) {
    finder->found.is_serial[finder->job] |= scene->extras->run_serial;
    if (scene->extras->slots > finder->found.slots[finder->job])
        finder->found.slots[finder->job] = scene->extras->slots;
    for (size_t i = 0; i < scene->extras->locks.count; i++) {
        void **number = map_slot(&finder->numbers, scene->extras->locks.items[i]->text);
        if (!*number)
            *number = map_number(++finder->found.lock_count);
        VEC_PUSH(finder->job_locks, (JobLock){finder->job, (int32_t)(intptr_t)*number - 1});
    }
}

static void queue(Finder *finder, int32_t scene) {
    if (scene != NO_SCENE)
        VEC_PUSH(finder->pending, scene);
}

/* Whether the node waits for a planned run of the scene, which then is no part of its job. */
static bool is_served(const Plan *plan, const Node *node, int32_t scene) {
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(plan, node)[i];
        if ((edge.kind == EDGE_SERVES || edge.kind == EDGE_NEEDS) &&
            plan->nodes.items[edge.node].scene == scene &&
            plan->nodes.items[edge.node].scenario == node->scenario)
            return true;
    }
    return false;
}

/* Queues the scene's members, and its closer if this job may run the closer. */
static void queue_helpers(Finder *finder, const Scene *scene, bool closes) {
    scene_add_members(scene, &finder->pending);
    scene_add_callees(scene, &finder->pending);
    queue(finder, scene_check(scene));
    if (closes || scene->extras->reuse || scene->extras->closes_always || scene->is_called)
        queue(finder, scene_closer(scene));
}

static void walk_node(Finder *finder, const Plan *plan, const Node *node) {
    const Scenario *scenario = &plan->suite->scenarios[node->scenario];
    bool closes = node->kind == NODE_CLOSE;
    const Node *opener = closes ? &plan->nodes.items[node->opener] : node;
    if (!closes)
        take_locks(finder, plan_scene(plan, node));
    queue_helpers(finder, plan_scene(plan, node), closes);
    finder->seen[node->scene] = finder->job;
    while (finder->pending.count) {
        int32_t scene = VEC_POP(finder->pending);
        if (finder->seen[scene] == finder->job)
            continue;
        finder->seen[scene] = finder->job;
        take_locks(finder, &scenario->scenes[scene]);
        queue_helpers(finder, &scenario->scenes[scene], closes);
        RefList needs = scenario->scenes[scene].depends_on;
        for (size_t i = 0; i < needs.count; i++)
            if (needs.items[i].scenario == NO_SCENE &&
                !is_served(plan, opener, needs.items[i].scene))
                queue(finder, needs.items[i].scene);
    }
}

Exclusions exclusions_find(const Plan *plan) {
    size_t most_scenes = 0;
    for (size_t i = 0; i < plan->suite->count; i++)
        if (plan->suite->scenarios[i].scene_count > most_scenes)
            most_scenes = plan->suite->scenarios[i].scene_count;
    Finder finder = {.found.is_serial = xcalloc(plan->nodes.count, sizeof(bool)),
                     .found.slots = xcalloc(plan->nodes.count, sizeof(int32_t)),
                     .seen = indices_new(most_scenes)};
    for (int32_t i = 0; (size_t)i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        finder.job = node->starts_job ? i : finder.job;
        if ((node->kind == NODE_SCENE && !node->skip) || node->kind == NODE_CLOSE)
            walk_node(&finder, plan, node);
    }
    finder.found.locks = GROUP_VALUES(finder.job_locks, job, lock, plan->nodes.count);
    map_free(&finder.numbers);
    VEC_FREE(finder.job_locks);
    VEC_FREE(finder.pending);
    free(finder.seen);
    return finder.found;
}

void exclusions_free(Exclusions *exclusions) {
    groups_free(&exclusions->locks);
    free(exclusions->is_serial);
    free(exclusions->slots);
}
