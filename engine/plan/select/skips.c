#include "plan/select/skips.h"

#include "base/text.h"

static const char *describe_disabled(Arena *arena, const char *subject, const char *reason) {
    return *reason ? arena_format(arena, "%s: %s", subject, reason) : subject;
}

static void skip(Draft *draft, int32_t scene, const char *reason) {
    if (!draft->skips)
        draft->skips = xcalloc(draft->scenario->scene_count, sizeof(const char *));
    draft->skips[scene] = reason;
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
        const char *reason = arena_format(draft->arena, "needs '%s', which is skipped (%s)",
                                          scenario->scenes[root].name, draft->skips[root]);
        VEC_PUSH(pending, root);
        while (pending.count) {
            int32_t scene = VEC_POP(pending);
            FOR_GROUP (at, needers, scene) {
                int32_t needer = all.items[needers.items[at]].needer;
                if (!draft->skips[needer]) {
                    draft->skips[needer] = reason;
                    VEC_PUSH(pending, needer);
                }
            }
        }
    }
    VEC_FREE(pending);
    groups_free(&needers);
    VEC_FREE(all);
}

/* Why something in another scenario skips whatever has these dependencies, or NULL. */
static const char *find_foreign_skip(const Draft *draft, RefList needs) {
    for (size_t i = 0; draft->mode == MODE_DEPENDENCY_BASED && i < needs.count; i++) {
        Ref ref = needs.items[i];
        if (ref.scenario == NO_SCENE)
            continue;
        const Draft *other = &draft->planner->drafts[ref.scenario];
        const char *reason = ref.scene == NO_SCENE ? other->skip : draft_skip(other, ref.scene);
        if (reason && text_starts_with(reason, "needs '"))
            return reason;
        if (reason)
            return arena_format(draft->arena, "needs '%s', which is skipped (%s)", ref.name->text,
                                reason);
    }
    return NULL;
}

void draft_find_skips(Draft *draft) {
    const Scenario *scenario = draft->scenario;
    draft->skip = scenario->disabled ? describe_disabled(draft->arena, "the scenario is disabled",
                                                         scenario->disabled)
                                     : find_foreign_skip(draft, scenario->depends_on);
    IndexVec disabled = {0};
    for (int32_t scene = 0; (size_t)scene < scenario->scene_count; scene++) {
        const char *reason = scenario->scenes[scene].extras->disabled;
        reason = reason ? describe_disabled(draft->arena, "disabled", reason)
                        : find_foreign_skip(draft, scenario->scenes[scene].depends_on);
        if (draft->skip) {
            skip(draft, scene, draft->skip);
        } else if (reason) {
            skip(draft, scene, reason);
            VEC_PUSH(disabled, scene);
        }
    }
    if (disabled.count && draft->mode == MODE_DEPENDENCY_BASED)
        skip_dependents(draft, &disabled);
    VEC_FREE(disabled);
}
