#include "plan/costs.h"

#include <math.h>

double *job_costs(const Plan *plan) {
    double *costs = NULL;
    for (size_t i = 0, job = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        job = node->starts_job ? i : job;
        double cost = node->kind == NODE_SCENE ? plan_scene(plan, node)->extras->cost : 0;
        if (fpclassify(cost) == FP_ZERO)
            continue;
        costs = costs ? costs : xcalloc(plan->nodes.count, sizeof(double));
        costs[job] += cost;
    }
    return costs;
}
