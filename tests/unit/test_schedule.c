/* The scheduler alone, on plans that are built by hand. No job is run. */
#include "json_values.h"
#include "run/schedule/schedule.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_NODES = 8 };

/* Node N runs scene N of the only scenario. */
static struct {
    SceneExtras extras[MOST_NODES];
    Scene scenes[MOST_NODES];
    Scenario scenario;
    Suite suite;
    Plan plan;
    Schedule *schedule;
} fake;

static int clear(void **state) {
    (void)state;
    if (fake.schedule)
        schedule_free(fake.schedule);
    VEC_FREE(fake.plan.nodes);
    VEC_FREE(fake.plan.edges);
    memset(&fake, 0, sizeof fake);
    return 0;
}

/* Adds a node that is a job of its own. */
static int32_t add(NodeKind kind) {
    int32_t index = (int32_t)fake.plan.nodes.count;
    assert_true(index < MOST_NODES);
    fake.scenes[index].extras = &fake.extras[index];
    VEC_PUSH(fake.plan.nodes, (Node){.kind = kind,
                                     .stage = STAGE_MAIN,
                                     .role = ROLE_TEST,
                                     .starts_job = true,
                                     .scene = index,
                                     .first_edge = (uint32_t)fake.plan.edges.count});
    return index;
}

static int32_t add_after(NodeKind kind, int32_t awaited) {
    int32_t index = add(kind);
    VEC_PUSH(fake.plan.edges, (Edge){awaited, EDGE_AFTER});
    VEC_LAST(fake.plan.nodes).edge_count++;
    return index;
}

static int32_t add_locking(const char *locks) {
    int32_t index = add(NODE_SCENE);
    const Value *names = json(locks);
    fake.extras[index].locks = (NameList){names->items, names->length};
    return index;
}

static void start(size_t slots, const Micros *durations) {
    fake.scenario = (Scenario){.scenes = fake.scenes, .scene_count = MOST_NODES};
    fake.suite = (Suite){.scenarios = &fake.scenario, .count = 1};
    fake.plan.suite = &fake.suite;
    fake.schedule = schedule_new(&fake.plan, slots, durations);
}

#define TAKE(job) assert_int_equal(schedule_take(fake.schedule), job)
#define FINISH(job) schedule_finish(fake.schedule, job)

TEST(one_slot_follows_the_plan) {
    add_after(NODE_SCENE, add(NODE_SCENE));
    add(NODE_SCENE);
    start(1, NULL);
    for (int32_t job = 0; job < 3; job++) {
        TAKE(job);
        FINISH(job);
    }
    TAKE(NO_NODE);
}

TEST(an_edge_to_any_node_waits_for_its_whole_job) {
    int32_t first = add(NODE_SCENE);
    int32_t inner = add_after(NODE_SCENE, first);
    VEC_LAST(fake.plan.nodes).starts_job = false;
    int32_t waiter = add_after(NODE_SCENE, inner);
    start(4, NULL);
    TAKE(first);
    TAKE(NO_NODE);
    FINISH(first);
    TAKE(waiter);
}

TEST(the_longest_chain_starts_first) {
    int32_t brief = add(NODE_SCENE);
    int32_t slow = add(NODE_SCENE);
    int32_t head = add(NODE_SCENE);
    add_after(NODE_SCENE, head);
    start(4, (const Micros[]){2, 5, 1, 9});
    TAKE(head);
    TAKE(slow);
    TAKE(brief);
}

TEST(clean_up_goes_before_any_chain) {
    int32_t opener = add(NODE_SCENE);
    int32_t slow = add_after(NODE_SCENE, opener);
    int32_t closer = add_after(NODE_CLOSE, opener);
    start(2, (const Micros[]){1, 100, 1});
    TAKE(opener);
    FINISH(opener);
    TAKE(closer);
    TAKE(slow);
}

TEST(a_lock_holds_back_only_the_jobs_that_name_it) {
    int32_t holder = add_locking("['db']");
    int32_t second = add_locking("['db']");
    int32_t third = add_locking("['db']");
    int32_t other = add_locking("['port']");
    start(4, NULL);
    TAKE(holder);
    TAKE(other);
    TAKE(NO_NODE);
    FINISH(holder);
    TAKE(second);
    TAKE(NO_NODE);
    FINISH(second);
    TAKE(third);
}

TEST(a_woken_job_that_meets_another_lock_passes_its_turn_on) {
    int32_t holds_a = add_locking("['a']");
    int32_t holds_b = add_locking("['b']");
    int32_t needs_both = add_locking("['a', 'b']");
    int32_t needs_a = add_locking("['a']");
    start(4, NULL);
    TAKE(holds_a);
    TAKE(holds_b);
    TAKE(NO_NODE);
    FINISH(holds_a);
    TAKE(needs_a);
    FINISH(holds_b);
    TAKE(NO_NODE);
    FINISH(needs_a);
    TAKE(needs_both);
}

TEST(a_serial_job_runs_alone) {
    int32_t first = add(NODE_SCENE);
    int32_t serial = add(NODE_SCENE);
    int32_t last = add_after(NODE_SCENE, first);
    fake.extras[serial].run_serial = true;
    start(4, NULL);
    TAKE(first);
    TAKE(NO_NODE);
    FINISH(first);
    TAKE(serial);
    TAKE(NO_NODE);
    FINISH(serial);
    TAKE(last);
}

TEST(past_one_open_scenario_a_slot_other_work_goes_first) {
    int32_t first = add(NODE_BEGIN);
    int32_t second = add(NODE_BEGIN);
    int32_t third = add(NODE_BEGIN);
    int32_t test = add_after(NODE_SCENE, first);
    start(2, NULL);
    TAKE(first);
    FINISH(first);
    TAKE(second);
    FINISH(second);
    TAKE(test);
    TAKE(third);
}

TEST(an_ended_scenario_makes_room_for_another) {
    int32_t first = add(NODE_BEGIN);
    int32_t end = add_after(NODE_END, first);
    int32_t second = add(NODE_BEGIN);
    add(NODE_SCENE);
    start(1, NULL);
    TAKE(first);
    FINISH(first);
    TAKE(end);
    FINISH(end);
    TAKE(second);
}

TEST(finishing_a_job_that_never_started_aborts) {
#ifdef NDEBUG
    skip();
#endif
    int32_t job = add(NODE_SCENE);
    start(1, NULL);
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        close(STDERR_FILENO);
        FINISH(job);
        _exit(0);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(one_slot_follows_the_plan, clear),
        cmocka_unit_test_teardown(an_edge_to_any_node_waits_for_its_whole_job, clear),
        cmocka_unit_test_teardown(the_longest_chain_starts_first, clear),
        cmocka_unit_test_teardown(clean_up_goes_before_any_chain, clear),
        cmocka_unit_test_teardown(a_lock_holds_back_only_the_jobs_that_name_it, clear),
        cmocka_unit_test_teardown(a_woken_job_that_meets_another_lock_passes_its_turn_on, clear),
        cmocka_unit_test_teardown(a_serial_job_runs_alone, clear),
        cmocka_unit_test_teardown(past_one_open_scenario_a_slot_other_work_goes_first, clear),
        cmocka_unit_test_teardown(an_ended_scenario_makes_room_for_another, clear),
        cmocka_unit_test_teardown(finishing_a_job_that_never_started_aborts, clear),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
