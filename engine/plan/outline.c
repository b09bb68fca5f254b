#include "plan/outline.h"

#include "plan/needs.h"

OutlineCalls outline_calls(const Outline *outline, const Scene *scene) {
    OutlineCalls calls = {0};
    if (!scene->extras->callees.count)
        return calls;
    Map seen = {0};
    for (size_t next = 0; scene; scene = next < calls.count ? calls.items[next++].scene : NULL) {
        for (size_t i = 0; i < scene->extras->callees.count; i++) {
            const Scene *callee = &outline->scenario->scenes[scene->extras->callees.items[i].scene];
            void **mark = map_slot(&seen, callee->name);
            if (!*mark)
                VEC_PUSH(calls, (OutlineCall){callee, scene});
            *mark = &seen;
        }
    }
    map_free(&seen);
    return calls;
}

/* A caller has the dependencies of all that it calls, so the farthest is named. */
static const char *name_dependent(Outline *outline, const Node *node) {
    if (node->cause == NO_SCENE)
        return "";
    const Scene *cause = &outline->scenario->scenes[node->cause];
    OutlineCalls calls = outline_calls(outline, cause);
    while (calls.count && !scene_depends_on(VEC_LAST(calls).scene, node->scene))
        calls.count--;
    const char *name = calls.count ? arena_format(&outline->arena, "%s calls %s, which",
                                                  cause->name, VEC_LAST(calls).scene->name)
                                   : cause->name;
    VEC_FREE(calls);
    return name;
}

static const char *explain(Outline *outline, const Node *node) {
    static const char *const listed[STAGE_COUNT] = {"listed in before_all", "listed in before_each",
                                                    "listed in main", "listed in after_each",
                                                    "listed in after_all"};
    const char *cause = node->cause == NO_SCENE ? "" : outline->scenario->scenes[node->cause].name;
    Arena *arena = &outline->arena;
    switch ((Why)node->why) {
    case WHY_LISTED:
        break;
    case WHY_DEFAULT_TEST:
        return "a test: the scenario has no main";
    case WHY_SELECTED:
        return "selected with --scene";
    case WHY_DEPENDENCY:
        return arena_format(arena, "%s depends on it%s", name_dependent(outline, node),
                            node->stage == STAGE_MAIN ? ", and it needs a test first" : "");
    case WHY_NEEDED_EARLIER:
        return arena_format(arena, "%s needs it outside the stage that lists it", cause);
    case WHY_CLOSER_DEPENDENCY:
        return arena_format(arena, "the closer or check of %s depends on it", cause);
    case WHY_WHEN:
        return arena_format(arena, "when %s", cause);
    case WHY_FIXTURE:
        return arena_format(arena, "%s a fixture that %s requires",
                            node->role == ROLE_CLEANUP ? "cleans up" : "sets up", cause);
    case WHY_CONDITION:
        return *cause ? arena_format(arena, "a condition of %s names it", cause)
                      : "a condition names it";
    case WHY_OTHER_SCENARIO:
        return "another scenario needs it";
    }
    return listed[node->stage];
}

/* Listed scenes come before the closers of their stage. */
static bool is_listed(const Outline *outline, Stage stage, const Scene *scene) {
    for (size_t i = 0; i < outline->stages[stage].count; i++) {
        const OutlineEntry *entry = &outline->stages[stage].items[i];
        if (entry->role != ROLE_HOOK || entry->scene == scene)
            return entry->role == ROLE_HOOK;
    }
    return false;
}

static void add_closer(Outline *outline, const Node *node, int32_t index, const Scene *opener,
                       const char *condition) {
    if (scene_closer(opener) == NO_SCENE)
        return;
    const Scene *closer = &outline->scenario->scenes[scene_closer(opener)];
    if (is_listed(outline, node->stage, closer))
        return;
    const char *reason = arena_format(&outline->arena, "closes %s%s", opener->name, condition);
    VEC_PUSH(outline->stages[node->stage],
             (OutlineEntry){closer, ROLE_CLOSER, reason, NULL, index});
}

static void add_closers_of_calls(Outline *outline, const Node *node, int32_t index,
                                 const Scene *caller, const char *when) {
    OutlineCalls calls = outline_calls(outline, caller);
    while (calls.count)
        add_closer(outline, node, index, VEC_POP(calls).scene,
                   arena_format(&outline->arena, ", for each call in %s%s", caller->name, when));
    VEC_FREE(calls);
}

static void add_closers_of_members(Outline *outline, const Node *node, int32_t index) {
    const Scene *scenes = outline->scenario->scenes;
    IndexVec members = {0};
    Map seen = {0};
    scene_add_members(&scenes[node->scene], &members);
    while (members.count) {
        const Scene *member = &scenes[VEC_POP(members)];
        void **mark = map_slot(&seen, member->name);
        if (*mark)
            continue;
        *mark = outline;
        add_closer(outline, node, index, member, ", if a chain ran it");
        add_closers_of_calls(outline, node, index, member, ", if a chain ran it");
        scene_add_members(member, &members);
    }
    map_free(&seen);
    VEC_FREE(members);
}

/* The each-hooks of one unit stand for all, but each test makes its own calls. */
static void add_closers(Outline *outline, const Plan *plan, int32_t index, bool is_unit_shown) {
    const Node *node = &plan->nodes.items[index];
    const Node *opener = &plan->nodes.items[node->opener];
    bool is_late = index > plan->settings.items[node->scenario].end;
    const char *when = opener->reuse.keeps               ? "; put off while that is kept"
                       : node->setting != node->scenario ? ", at the end of the run"
                       : is_late                         ? ", after the last scenario that needs it"
                                                         : "";
    bool is_own = opener->teardown.own == index;
    /* If a test's closer has a run of its own in the plan, this one only stands in for that. */
    if (is_unit_shown && is_own && (opener->role != ROLE_TEST || !node->is_listed))
        add_closer(outline, node, index, plan_scene(plan, node), when);
    if (is_own && (is_unit_shown || role_is_test(opener->role)))
        add_closers_of_calls(outline, node, index, plan_scene(plan, node), when);
    if (is_unit_shown && opener->teardown.members == index)
        add_closers_of_members(outline, node, index);
}

/* Shared set-up is shown wherever it is borrowed. */
static void add_scene(Outline *outline, const Plan *plan, int32_t index) {
    const Node *node = &plan->nodes.items[index];
    bool is_shared = node->setting != node->scenario;
    if (is_shared && node->stage == STAGE_BEFORE_ALL)
        return;
    const char *reason = explain(outline, node);
    if (is_shared || node->kind == NODE_BORROW)
        reason = arena_format(&outline->arena, "%s; once for the whole run", reason);
    index = node->kind == NODE_BORROW ? node->opener : index;
    VEC_PUSH(outline->stages[node->stage],
             (OutlineEntry){plan_scene(plan, node), node->role, reason,
                            plan->nodes.items[index].skip, index});
}

Outline *outlines_make(const Plan *plan) {
    Outline *outlines = xcalloc(plan->scenarios.count, sizeof(Outline));
    size_t *outline_of = xcalloc(plan->suite->count, sizeof(size_t));
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        int32_t scenario = plan->scenarios.items[i];
        outlines[i].scenario = &plan->suite->scenarios[scenario];
        outlines[i].mode = plan->settings.items[scenario].mode;
        outline_of[scenario] = i;
    }
    int32_t shown_unit = NO_NODE; /* the one whose each-hooks stand for all */
    for (int32_t index = 0; (size_t)index < plan->nodes.count; index++) {
        const Node *node = &plan->nodes.items[index];
        Outline *outline = &outlines[outline_of[node->scenario]];
        bool is_each = node->stage == STAGE_BEFORE_EACH || node->stage == STAGE_AFTER_EACH;
        if (node->kind == NODE_BEGIN)
            shown_unit = NO_NODE;
        else if (is_each && shown_unit == NO_NODE)
            shown_unit = node->test;
        bool is_shown = !is_each || node->test == shown_unit;
        if (is_shown && (node->kind == NODE_SCENE || node->kind == NODE_BORROW))
            add_scene(outline, plan, index);
        else if (node->kind == NODE_CLOSE && outline->mode == MODE_DEPENDENCY_BASED)
            add_closers(outline, plan, index, is_shown);
    }
    free(outline_of);
    return outlines;
}

void outlines_free(Outline *outlines, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            VEC_FREE(outlines[i].stages[stage]);
        arena_free(&outlines[i].arena);
    }
    free(outlines);
}
