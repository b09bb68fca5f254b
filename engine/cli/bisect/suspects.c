#include "cli/bisect/suspects.h"

#include "base/text.h"

const Scenario *pick_scenario(const Suspects *suspects, Pick pick) {
    return &suspects->workload->suite.scenarios[pick.scenario];
}

const Scene *pick_scene(const Suspects *suspects, Pick pick) {
    return &pick_scenario(suspects, pick)->scenes[pick.scene];
}

const char *pick_name(Arena *arena, const Suspects *suspects, Pick pick) {
    const char *name = pick_scene(suspects, pick)->name;
    if (suspects->workload->suite.count == 1)
        return name;
    return arena_format(arena, "%s/%s", pick_scenario(suspects, pick)->name, name);
}

/* From 1; 0 if the node runs none of the tests. */
static size_t place_of_node(const Suspects *suspects, const Node *node) {
    return node->kind == NODE_SCENE ? suspects->places[node->scenario][node->scene] : 0;
}

static void list_picks(const Suspects *suspects, const bool *wanted, const bool *needed,
                       Picks *picks) {
    size_t subject = suspects->subject;
    picks->count = 0;
    for (size_t i = 0; i < suspects->tests.count; i++)
        if (wanted[i] || (needed[i] && i < subject))
            VEC_PUSH(*picks, suspects->tests.items[i]);
    VEC_PUSH(*picks, suspects->tests.items[subject]);
    for (size_t i = subject + 1; i < suspects->tests.count; i++)
        if (needed[i] && !wanted[i])
            VEC_PUSH(*picks, suspects->tests.items[i]);
}

/* A test that a plan pulls in would run early, as set-up. It is picked too, to keep its place. */
bool suspects_plan(const Suspects *suspects, const bool *chosen, Plan *plan, Picks *picks) {
    bool *wanted = xcalloc(suspects->tests.count, sizeof(bool));
    bool *needed = xcalloc(suspects->tests.count, sizeof(bool));
    for (size_t i = 0; chosen && i < suspects->list.count; i++)
        wanted[suspects->list.items[i]] = chosen[i];
    Selection selection = suspects->workload->selection;
    selection.scenes.count = 0;
    bool is_planned = true;
    *plan = (Plan){0};
    for (bool has_grown = true; has_grown && is_planned;) {
        Diagnostics ignored = {0}; /* The whole plan has reported them. */
        list_picks(suspects, wanted, needed, picks);
        selection.picks = picks->items;
        selection.pick_count = picks->count;
        plan_free(plan);
        is_planned = plan_make(plan, &suspects->workload->suite, &selection, &ignored);
        diagnostics_free(&ignored);
        has_grown = false;
        for (size_t i = 0; i < plan->nodes.count; i++) {
            size_t place = place_of_node(suspects, &plan->nodes.items[i]);
            if (place-- && place != suspects->subject && !wanted[place] && !needed[place])
                has_grown = needed[place] = true;
        }
    }
    free(wanted);
    free(needed);
    return is_planned;
}

static void list_tests(Suspects *suspects, Arena *arena) {
    const Suite *suite = &suspects->workload->suite;
    suspects->places = ARENA_ARRAY(arena, size_t *, suite->count);
    for (size_t i = 0; i < suite->count; i++)
        suspects->places[i] = ARENA_ARRAY(arena, size_t, suite->scenarios[i].scene_count + 1);
    for (size_t i = 0; i < suspects->whole.nodes.count; i++) {
        const Node *node = &suspects->whole.nodes.items[i];
        if (node->kind != NODE_SCENE || node->role != ROLE_TEST || place_of_node(suspects, node))
            continue;
        VEC_PUSH(suspects->tests, (Pick){node->scenario, node->scene});
        suspects->places[node->scenario][node->scene] = suspects->tests.count;
    }
}

/* A `when` scene stands for the test that it follows. */
static bool find_subject(Suspects *suspects, Invocation *invocation, const char *name) {
    const Plan *plan = &suspects->whole;
    size_t found = 0;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || !role_is_test(node->role))
            continue;
        const char *own = plan_node_name(plan, node);
        const char *scenario = plan->suite->scenarios[node->scenario].name;
        if (!text_equal(name, own) &&
            !text_equal(name, arena_format(&invocation->arena, "%s/%s", scenario, own)))
            continue;
        size_t place = place_of_node(
            suspects, node->role == ROLE_WHEN ? &plan->nodes.items[node->test] : node);
        if (found && found != place)
            return command_fail(
                invocation, "--scene: '%s' could mean '%s' or '%s'; name one test", name,
                pick_name(&invocation->arena, suspects, suspects->tests.items[found - 1]),
                pick_name(&invocation->arena, suspects, suspects->tests.items[place - 1]));
        found = place;
    }
    suspects->subject = found - 1;
    return found ||
           command_fail(invocation,
                        "--scene: '%s' is not one test of this run; 'insdog list' shows them",
                        name);
}

static void list_undeclared(Suspects *suspects) {
    Plan plan;
    Picks picks = {0};
    bool *declared = xcalloc(suspects->tests.count, sizeof(bool));
    suspects_plan(suspects, NULL, &plan, &picks);
    for (size_t i = 0; i < picks.count; i++)
        declared[suspects->places[picks.items[i].scenario][picks.items[i].scene] - 1] = true;
    for (size_t i = 0; i < suspects->tests.count; i++) {
        if (!declared[i])
            VEC_PUSH(suspects->list, i);
        suspects->earlier += !declared[i] && i < suspects->subject;
    }
    free(declared);
    plan_free(&plan);
    VEC_FREE(picks);
}

/* Drops the first later suspect that the planner refuses to put before the subject. */
static bool drop_a_follower(Suspects *suspects) {
    size_t count = suspects->list.count;
    bool *chosen = xcalloc(count + 1, sizeof(bool));
    size_t *indexes = xcalloc(suspects->tests.count + 1, sizeof(size_t)); /* both from 1 */
    for (size_t i = suspects->earlier; i < count; i++) {
        chosen[i] = true;
        indexes[suspects->list.items[i] + 1] = i + 1;
    }
    Plan plan;
    Picks picks = {0};
    suspects_plan(suspects, chosen, &plan, &picks);
    size_t follower = 0;
    bool is_after = false;
    for (size_t i = 0; i < plan.nodes.count && !follower; i++) {
        size_t place = place_of_node(suspects, &plan.nodes.items[i]);
        follower = is_after ? indexes[place] : 0;
        is_after |= place == suspects->subject + 1;
    }
    for (size_t i = follower; follower && i < count; i++)
        suspects->list.items[i - 1] = suspects->list.items[i];
    suspects->list.count -= follower != 0;
    free(chosen);
    free(indexes);
    plan_free(&plan);
    VEC_FREE(picks);
    return follower != 0;
}

bool suspects_find(Suspects *suspects, Invocation *invocation, Workload *workload) {
    *suspects = (Suspects){.workload = workload};
    Selection selection = workload->selection;
    const char *name = selection.scenes.items[--selection.scenes.count];
    if (!plan_make(&suspects->whole, &workload->suite, &selection, &workload->diagnostics))
        return false;
    list_tests(suspects, &invocation->arena);
    if (!find_subject(suspects, invocation, name))
        return false;
    list_undeclared(suspects);
    while (drop_a_follower(suspects))
        continue;
    return true;
}

void suspects_free(Suspects *suspects) {
    plan_free(&suspects->whole);
    VEC_FREE(suspects->tests);
    VEC_FREE(suspects->list);
}
