/* The search of `insdog bisect` finds what was planted, within its budget of trials. */
#include "cli/bisect/search.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { SUSPECTS = 39 };

typedef struct World {
    uint64_t planted; /* all of these together change the result */
    bool fails_alone;
    bool lasts, has_changed; /* whether a change outlasts its trial, and whether one was made */
    size_t odd_trial, last_trial; /* from 1: the one whose result flips, and the one that stops */
    size_t trials;
    uint64_t found;
} World;

static TrialResult simulate(void *context, const bool *chosen) {
    World *world = context;
    bool changes = world->planted != 0;
    for (size_t i = 0; i < SUSPECTS; i++)
        changes &= chosen[i] || !(world->planted >> i & 1);
    changes |= world->lasts && world->has_changed;
    world->has_changed = changes;
    if (++world->trials == world->last_trial)
        return TRIAL_STOPPED;
    return changes ^ world->fails_alone ^ (world->trials == world->odd_trial) ? TRIAL_FAILED
                                                                              : TRIAL_PASSED;
}

static Finding search_in(World *world, size_t earlier) {
    bool culprits[SUSPECTS] = {0};
    Search search = {.count = SUSPECTS,
                     .earlier = earlier,
                     .run_trial = simulate,
                     .context = world,
                     .culprits = culprits};
    Finding finding = search_run(&search);
    assert_int_equal(search.trials, world->trials);
    for (size_t i = 0; i < SUSPECTS; i++)
        world->found |= (uint64_t)culprits[i] << i;
    return finding;
}

static void expect_found(World world, size_t earlier, Finding expected) {
    assert_int_equal(search_in(&world, earlier), expected);
    assert_int_equal(world.found, world.planted);
    assert_in_range(world.trials, 1, 10 + 12 * __builtin_popcountll(world.planted));
}

static void finds_every_set_of_up_to_three(void **state) {
    (void)state;
    for (int i = 0; i < SUSPECTS * SUSPECTS * SUSPECTS; i++) {
        uint64_t planted = 1ULL << i % SUSPECTS | 1ULL << i / SUSPECTS % SUSPECTS |
                           1ULL << i / SUSPECTS / SUSPECTS;
        expect_found((World){.planted = planted}, SUSPECTS, FINDING_POLLUTED);
        expect_found((World){.planted = planted, .fails_alone = true}, (size_t)i % 40,
                     FINDING_NEEDS);
    }
}

static void names_nobody_for_a_steady_test(void **state) {
    (void)state;
    expect_found((World){0}, 20, FINDING_NEVER_FAILS);
    expect_found((World){.fails_alone = true}, 20, FINDING_ALWAYS_FAILS);
}

static void calls_one_odd_result_flaky(void **state) {
    (void)state;
    for (size_t odd = 1; odd <= 10; odd++) {
        World world = {.fails_alone = true, .odd_trial = odd};
        assert_int_equal(search_in(&world, 20), FINDING_FLAKY);
        assert_int_equal(world.found, 0);
    }
}

static void tells_a_lasting_change_from_flakiness(void **state) {
    (void)state;
    World world = {.planted = 1 << 3, .lasts = true};
    assert_int_equal(search_in(&world, 5), FINDING_LASTING);
    assert_int_equal(world.found, (1 << 5) - 1);
    assert_int_equal(search_in(&(World){.planted = 1 << 3, .odd_trial = 5}, 5), FINDING_FLAKY);
}

static void keeps_the_best_set_when_stopped(void **state) {
    (void)state;
    World world = {.planted = 1 << 3, .last_trial = 9};
    assert_int_equal(search_in(&world, SUSPECTS), FINDING_NONE);
    assert_int_equal(world.trials, 9);
    assert_int_equal(world.found, (1 << 9) - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_every_set_of_up_to_three),
                                       cmocka_unit_test(names_nobody_for_a_steady_test),
                                       cmocka_unit_test(calls_one_odd_result_flaky),
                                       cmocka_unit_test(tells_a_lasting_change_from_flakiness),
                                       cmocka_unit_test(keeps_the_best_set_when_stopped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
