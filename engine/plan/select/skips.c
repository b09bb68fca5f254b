#include "plan/select/skips.h"

static Skip own_skip(Arena *arena, const char *subject, const char *note) {
    return (Skip){.reason = *note ? arena_format(arena, "%s: %s", subject, note) : subject};
}

static Skip inherited_skip(Arena *arena, const char *needed, Skip cause) {
    return (Skip){
        .reason = arena_format(arena, "needs '%s', which is skipped (%s)", needed, cause.reason),
        .is_inherited = true};
}

/* NO_SCENE stands for the whole scenario. */
static Skip skip_of(const Draft *draft, int32_t scene) {
    if (scene == NO_SCENE)
        return draft->skip;
    return draft->skips ? draft->skips[scene] : (Skip){0};
}

static void set_skip(Draft *draft, int32_t scene, Skip skip) {
    if (!draft->skips)
        draft->skips = xcalloc(draft->scenario->scene_count, sizeof(Skip));
    draft->skips[scene] = skip;
}

typedef struct Dependency {
    int32_t needed, needer;
} Dependency;

/* Each dependent names the disabled scene at the root, however far away it is. */
static void skip_dependents(Draft *draft, const IndexVec *disabled) {
    const Scenario *scenario = draft->scenario;
    VEC(Dependency) all = {0};
    for (size_t scene = 0; scene < scenario->scene_count; scene++) {
        const RefList *refs = &scenario->scenes[scene].depends_on;
        for (size_t i = 0; i < refs->count; i++)
            if (refs->items[i].scenario == NO_SCENE)
                VEC_PUSH(all, (Dependency){refs->items[i].scene, (int32_t)scene});
    }
    Groups needers = GROUP_BY(all, needed, scenario->scene_count);
    IndexVec pending = {0};
    for (size_t i = 0; i < disabled->count; i++) {
        int32_t root = disabled->items[i];
        Skip skip = inherited_skip(draft->arena, scenario->scenes[root].name, draft->skips[root]);
        VEC_PUSH(pending, root);
        while (pending.count) {
            int32_t scene = VEC_POP(pending);
            FOR_GROUP (at, needers, scene) {
                int32_t needer = all.items[needers.items[at]].needer;
                if (!draft->skips[needer].reason) {
                    draft->skips[needer] = skip;
                    VEC_PUSH(pending, needer);
                }
            }
        }
    }
    VEC_FREE(pending);
    groups_free(&needers);
    VEC_FREE(all);
}

/* The skip that `needs` inherit from another scenario, if any. */
static Skip find_foreign_skip(const Draft *draft, RefList needs) {
    for (size_t i = 0; draft->mode == MODE_DEPENDENCY_BASED && i < needs.count; i++) {
        Ref ref = needs.items[i];
        if (ref.scenario == NO_SCENE)
            continue;
        Skip skip = skip_of(&draft->planner->drafts[ref.scenario], ref.scene);
        if (skip.reason)
            return skip.is_inherited ? skip : inherited_skip(draft->arena, ref.name->text, skip);
    }
    return (Skip){0};
}

void draft_find_skips(Draft *draft) {
    const Scenario *scenario = draft->scenario;
    draft->skip = scenario->disabled
                      ? own_skip(draft->arena, "the scenario is disabled", scenario->disabled)
                      : find_foreign_skip(draft, scenario->depends_on);
    IndexVec disabled = {0};
    for (int32_t scene = 0; (size_t)scene < scenario->scene_count; scene++) {
        const char *note = scenario->scenes[scene].extras->disabled;
        Skip skip = note ? own_skip(draft->arena, "disabled", note)
                         : find_foreign_skip(draft, scenario->scenes[scene].depends_on);
        if (draft->skip.reason) {
            set_skip(draft, scene, draft->skip);
        } else if (skip.reason) {
            set_skip(draft, scene, skip);
            VEC_PUSH(disabled, scene);
        }
    }
    if (disabled.count && draft->mode == MODE_DEPENDENCY_BASED)
        skip_dependents(draft, &disabled);
    VEC_FREE(disabled);
}
