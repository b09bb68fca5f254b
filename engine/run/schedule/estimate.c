#include "run/schedule/estimate.h"

#include "store/history.h"

Estimate estimate_make(const Plan *plan, Store *store) {
    Micros *durations = xcalloc(plan->nodes.count, sizeof(Micros));
    /* Enough rows for a few runs of this plan, and for runs of other plans in between. */
    PastDurations past = history_durations(store, 5000 + 3 * (int64_t)plan->nodes.count);
    Micros known_time = 0;
    int64_t known = 0;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || node->skip)
            continue;
        const char *key = plan->settings.items[node->setting].scenario->library->key;
        durations[i] = past_duration(&past, key, plan_scene(plan, node)->name);
        known_time += durations[i] < 0 ? 0 : durations[i];
        known += durations[i] >= 0;
    }
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (durations[i] < 0)
            durations[i] = known ? known_time / known : MILLISECOND;
    past_durations_free(&past);
    return (Estimate){durations, known > 0};
}
