#include "json_values.h"
#include "step/variables/scope.h"

static const Scope *with(const Scope *scope, const char *map) {
    return scope_set_all(&arena, scope, json(map));
}

static void assert_scope(const Scope *scope, const char *map) {
    assert_json(scope_to_map(&arena, scope), map);
}

TEST(setting_leaves_the_old_scope_alone) {
    const Scope *first = with(NULL, "{'b':1,'a':2}");
    assert_scope(with(first, "{'b':3,'c':4}"), "{'a':2,'b':3,'c':4}");
    assert_scope(first, "{'a':2,'b':1}");
    assert_null(scope_get(first, "c"));
}

TEST(an_export_beats_that_of_its_own_dependency) {
    const Scope *base = with(NULL, "{'x':1}");
    const Scope *set = with(base, "{'x':2}");
    const Scope *laid = scope_overlay(&arena, base, with(NULL, "{'x':3}"));
    assert_scope(scope_merge(&arena, set, base), "{'x':2}");
    assert_scope(scope_merge(&arena, laid, base), "{'x':3}");
    assert_scope(scope_merge(&arena, set, laid), "{'x':3}");
    assert_scope(scope_merge(&arena, laid, set), "{'x':2}");
    assert_scope(scope_overlay(&arena, set, base), "{'x':1}");
}

TEST(the_newest_of_a_long_history_wins) {
    const Scope *chain[200] = {with(NULL, "{'x':0}")};
    for (int i = 1; i < 200; i++)
        chain[i] = scope_overlay(&arena, chain[i - 1],
                                 scope_set(&arena, NULL, "x", value_integer(&arena, i)));
    for (int i = 0; i < 199; i++) {
        assert_scope(scope_merge(&arena, chain[199], chain[i]), "{'x':199}");
        assert_scope(scope_merge(&arena, chain[i], chain[199]), "{'x':199}");
    }
}

TEST(a_union_that_adds_nothing_allocates_nothing) {
    const Scope *halves[2] = {0};
    for (int i = 0; i < 2000; i++)
        halves[i % 2] =
            scope_set(&arena, halves[i % 2], arena_format(&arena, "v%d", i), value_null());
    const Scope *all = scope_merge(&arena, halves[0], halves[1]);
    assert_int_equal(scope_to_map(&arena, all)->length, 2000);
    for (int i = 0; i < 2000; i++)
        assert_non_null(scope_get(all, arena_format(&arena, "v%d", i)));
    Arena unused = {0};
    assert_ptr_equal(scope_merge(&unused, all, halves[0]), all);
    assert_ptr_equal(scope_merge(&unused, halves[1], all), all);
    assert_ptr_equal(scope_overlay(&unused, all, NULL), all);
    assert_null(unused.blocks);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(setting_leaves_the_old_scope_alone),
        cmocka_unit_test(an_export_beats_that_of_its_own_dependency),
        cmocka_unit_test(the_newest_of_a_long_history_wins),
        cmocka_unit_test(a_union_that_adds_nothing_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
