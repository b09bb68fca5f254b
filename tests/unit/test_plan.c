/* The planner alone: text in, outline out. */
#include "plan/outline.h"
#include "scenario/load/load.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

typedef struct Planned {
    Suite suite;
    Plan plan;
    Diagnostics diagnostics;
} Planned;

static void plan_text(Planned *planned, const char *text, Selection selection) {
    *planned = (Planned){0};
    assert_true(suite_load_text(&planned->suite, "s.yaml", text, strlen(text), &(LoadOptions){0},
                                &planned->diagnostics));
    assert_true(plan_make(&planned->plan, &planned->suite, &selection, &planned->diagnostics));
    for (size_t i = 0; i < planned->plan.nodes.count; i++) {
        const Node *node = &planned->plan.nodes.items[i];
        for (uint32_t edge = 0; edge < node->edge_count; edge++)
            assert_in_range(planned->plan.edges.items[node->first_edge + edge].node, 0, i - 1);
    }
}

static void planned_free(Planned *planned) {
    diagnostics_free(&planned->diagnostics);
    plan_free(&planned->plan);
    suite_free(&planned->suite);
}

/* `expected` has the five stages, parted by bars. */
static void assert_stages_for(const char *text, Selection selection, const char *expected) {
    Planned planned;
    plan_text(&planned, text, selection);
    Outline *outline = outlines_make(&planned.plan);
    Buffer stages = {0};
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        buffer_add_text(&stages, stage ? "|" : "");
        for (size_t i = 0; i < outline->stages[stage].count; i++)
            buffer_format(&stages, "%s%s", i ? " " : "",
                          outline->stages[stage].items[i].scene->name);
    }
    assert_string_equal(stages.data, expected);
    buffer_free(&stages);
    outlines_free(outline, planned.plan.scenarios.count);
    planned_free(&planned);
}

static void assert_stages(const char *text, const char *expected) {
    assert_stages_for(text, (Selection){0}, expected);
}

static void set_up_waits_only_for_the_hooks_that_it_needs(void **state) {
    (void)state;
    assert_stages("execution: {before_all: [one, two], main: [t]}\n"
                  "scenes: {one: , two: , a: {depends_on: one}, b: , t: {depends_on: [a, b]}}",
                  "b one a two||t||");
}

static void set_up_follows_the_order_of_its_tests(void **state) {
    (void)state;
    assert_stages("execution: {main: [late, early]}\n"
                  "scenes: {x: , y: , z: , late: {depends_on: [x, early]}, early: {depends_on: y},"
                  " then: {when: early, depends_on: z}}",
                  "y z x||early then late||");
}

static void a_scene_needed_before_its_stage_also_runs_in_before_all(void **state) {
    (void)state;
    assert_stages("execution: {before_each: [page], main: [t], after_all: [reset]}\n"
                  "scenes: {page: {depends_on: t}, t: {depends_on: reset}, reset: }",
                  "reset t|page|t||reset");
}

static void closers_follow_the_listed_scenes_in_reverse(void **state) {
    (void)state;
    assert_stages("execution: {before_each: [a, b], main: [t], after_each: [unb, logs]}\n"
                  "scenes: {a: {closed_by: una}, b: {closed_by: unb}, c: {closed_by: unc},"
                  " d: {closed_by: und}, t: {depends_on: [c, d]}, una: , unb: , unc: , und: ,"
                  " logs: }",
                  "c d|a b|t|unb logs una|und unc");
}

static void only_a_held_dependency_of_a_member_is_planned(void **state) {
    (void)state;
    assert_stages("execution: {main: [t]}\n"
                  "scenes: {held: , late: , member: {depends_on: [late, held]},"
                  " ready: {prepared_by: member}, t: {depends_on: [ready, held]}}",
                  "held ready||t||");
}

static void set_up_between_a_test_and_its_assertion_stays_in_the_unit(void **state) {
    (void)state;
    assert_stages(
        "execution: {main: [t, u]}\n"
        "scenes: {t: , u: , export: {depends_on: t}, then: {when: t, depends_on: export}}",
        "||t export then u||");
}

static void a_closer_may_need_what_needs_its_opener(void **state) {
    (void)state;
    assert_stages("execution: {main: [t]}\n"
                  "scenes: {open: {closed_by: close}, token: {depends_on: open},"
                  " close: {depends_on: token}, t: {depends_on: open}}",
                  "open token||t||close");
}

static void the_selection_decides_mode_and_tests(void **state) {
    (void)state;
    static const char text[] = "execution: {main: [a, b, a]}\n"
                               "scenes: {dep: , a: {depends_on: dep}, b: , then: {when: b}}";
    static const char *const then[] = {"then"};
    assert_stages_for(text, (Selection){.overrides_mode = true, .mode = MODE_PASSTHROUGH},
                      "||a b a||");
    assert_stages_for(text, (Selection){.scenes = {then, 1}}, "b||then||");
}

static void a_deep_chain_does_not_recurse(void **state) {
    (void)state;
    enum { DEPTH = 100000 };
    Buffer text = {0};
    buffer_add_text(&text, "execution: {main: [s0]}\nscenes:\n");
    for (int i = 0; i < DEPTH; i++)
        buffer_format(&text, "  s%d: {depends_on: s%d}\n", i, i + 1);
    buffer_format(&text, "  s%d:\n", DEPTH);
    Planned planned;
    plan_text(&planned, text.data, (Selection){0});
    assert_string_equal(plan_scene(&planned.plan, &planned.plan.nodes.items[1])->name, "s100000");
    assert_int_equal(planned.plan.test_count, 1);
    planned_free(&planned);
    buffer_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(set_up_waits_only_for_the_hooks_that_it_needs),
        cmocka_unit_test(set_up_follows_the_order_of_its_tests),
        cmocka_unit_test(a_scene_needed_before_its_stage_also_runs_in_before_all),
        cmocka_unit_test(closers_follow_the_listed_scenes_in_reverse),
        cmocka_unit_test(only_a_held_dependency_of_a_member_is_planned),
        cmocka_unit_test(set_up_between_a_test_and_its_assertion_stays_in_the_unit),
        cmocka_unit_test(a_closer_may_need_what_needs_its_opener),
        cmocka_unit_test(the_selection_decides_mode_and_tests),
        cmocka_unit_test(a_deep_chain_does_not_recurse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
