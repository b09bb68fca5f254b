#include "plan/draft.h"

static void plan_scenario(Plan *plan, Draft *draft, const Selection *selection) {
    if (!draft->lists[STAGE_MAIN].count)
        return;
    draft_find_skips(draft);
    draft_gather(draft);
    draft_assign_stages(draft);
    draft_sort(draft);
    size_t first_node = plan->nodes.count;
    draft_emit(draft, plan, selection->repeat ? selection->repeat : 1);
    draft_mark_reuse(draft, plan, first_node);
    VEC_PUSH(plan->scenarios, draft->index);
}

bool plan_make(Plan *plan, const Suite *suite, const Selection *selection,
               Diagnostics *diagnostics) {
    *plan = (Plan){.suite = suite};
    plan->modes = ARENA_ARRAY(&plan->arena, Mode, suite->count);
    Draft *drafts = xcalloc(suite->count, sizeof(Draft));
    for (size_t i = 0; i < suite->count; i++) {
        plan->modes[i] = selection->overrides_mode ? selection->mode : suite->scenarios[i].mode;
        drafts[i] = (Draft){.scenario = &suite->scenarios[i],
                            .index = (int32_t)i,
                            .mode = plan->modes[i],
                            .diagnostics = diagnostics,
                            .arena = &plan->arena};
    }
    bool selected = drafts_select(drafts, suite, selection, diagnostics);
    for (size_t i = 0; i < suite->count; i++) {
        if (selected)
            plan_scenario(plan, &drafts[i], selection);
        draft_free(&drafts[i]);
    }
    free(drafts);
    return selected;
}

void plan_free(Plan *plan) {
    VEC_FREE(plan->nodes);
    VEC_FREE(plan->edges);
    VEC_FREE(plan->scenarios);
    arena_free(&plan->arena);
}
