#include "run/reuse/forecast.h"

#include "plan/needs.h"
#include "run/core/nodes.h"
#include "run/reuse/kept.h"
#include "step/variables/variables.h"

typedef struct Forecaster {
    Arena *arena;
    const Plan *plan;
    Store *store;
    bool is_fresh;
    const Scope **built_on; /* by node */
    const Scope **handed;
} Forecaster;

static Forecast forecast_node(const Forecaster *forecaster, int32_t index, const Scope *vars) {
    Arena *arena = forecaster->arena;
    const Node *node = &forecaster->plan->nodes.items[index];
    ReuseContext now = {.scenario = forecaster->plan->settings.items[node->setting].scenario,
                        .scene = plan_scene(forecaster->plan, node),
                        .vars = vars,
                        .counted = vars,
                        .built_on = forecaster->built_on[index],
                        .lacks_exports = true,
                        .state_folder = forecaster->store ? store_folder(forecaster->store) : NULL};
    now.visible = scope_set_all(arena, scope_overlay(arena, vars, forecaster->handed[index]),
                                now.scene->extras->row);
    Owner owner = owner_of(arena, now.scenario, now.scene);
    KeptRow kept = {0};
    const char *cause = "nothing is kept";
    Fingerprint fingerprint = {0};
    if (forecaster->store && ledger_find_kept(forecaster->store, arena, owner, &kept)) {
        fingerprint = fingerprint_take(arena, &now);
        cause = forecaster->is_fresh ? "--fresh"
                                     : kept_find_staleness(forecaster->store, &kept, &fingerprint);
        project_release(fingerprint.project, false);
    }
    if (cause) {
        forecaster->built_on[index] =
            scope_set(arena, now.built_on, instance_key(arena, owner), value_null());
        return (Forecast){false, arena_format(arena, "would be prepared: %s", cause)};
    }
    forecaster->built_on[index] = kept_built_on(arena, &kept);
    forecaster->handed[index] =
        scope_overlay(arena, forecaster->handed[index], kept_exports(arena, &kept));
    if (kept_awaits_exports(&kept, &fingerprint))
        return (Forecast){
            true,
            scene_has_check(now.scene)
                ? "would be reused if its check passes and the exports that it sees are unchanged"
                : "would be reused if the exports that it sees are unchanged"};
    return (Forecast){true, scene_has_check(now.scene) ? "would be reused if its check passes"
                                                       : "would be reused"};
}

static void inherit(const Forecaster *forecaster, int32_t index) {
    const Node *node = &forecaster->plan->nodes.items[index];
    for (uint32_t i = 0; i < node->edge_count; i++) {
        Edge edge = plan_edges(forecaster->plan, node)[i];
        if (!edge_builds_on(edge))
            continue;
        forecaster->built_on[index] = scope_merge(forecaster->arena, forecaster->built_on[index],
                                                  forecaster->built_on[edge.node]);
        if (edge_hands_on(edge))
            forecaster->handed[index] = scope_merge(forecaster->arena, forecaster->handed[index],
                                                    forecaster->handed[edge.node]);
    }
}

Forecast *forecast_reuse(Arena *arena, const Plan *plan, Store *store, const Scope *overrides,
                         bool is_fresh) {
    size_t count = plan->nodes.count;
    Forecast *forecasts = ARENA_ARRAY(arena, Forecast, count);
    size_t end = count;
    while (end && !plan->nodes.items[end - 1].reuse.reuses)
        end--;
    Forecaster forecaster = {arena,
                             plan,
                             store,
                             is_fresh,
                             ARENA_ARRAY(arena, const Scope *, end),
                             ARENA_ARRAY(arena, const Scope *, end)};
    const Library *resolved = NULL;
    const Scope *vars = NULL;
    for (int32_t index = 0; (size_t)index < end; index++) {
        const Node *node = &plan->nodes.items[index];
        inherit(&forecaster, index);
        if (!node->reuse.reuses)
            continue;
        const Library *library = plan->settings.items[node->setting].scenario->library;
        if (library != resolved) {
            Diagnostics ignored = {0}; /* `run` and `check` report them */
            variables_resolve(arena, library, overrides, &vars, &ignored);
            diagnostics_free(&ignored);
            resolved = library;
        }
        forecasts[index] = forecast_node(&forecaster, index, vars);
    }
    return forecasts;
}
