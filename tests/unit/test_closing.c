/* Closing and reuse, against a fake SceneRunner. The store is real, and no step runs. */
#include "base/files.h"
#include "base/text.h"
#include "json_values.h"
#include "run/closing/close.h"
#include "run/reuse/reuse.h"
#include "run/schedule/session.h"
#include "scenario/load/load.h"

#include <stdlib.h>
#include <unistd.h>

static const char scenes[] = "scenes:\n"
                             "  db: {run: a, closed_by: drop, reuse: {check: alive}}\n"
                             "  app: {run: b, closed_by: stop}\n"
                             "  drop: {run: c}\n"
                             "  stop: {run: d}\n"
                             "  alive: {run: e}\n";

static const char *folder;
static Store *store;
static Suite suite;
static RunOptions options;
static Run run;
static ScenarioRun scenario_run;
static DebtList debts;
static Buffer started;
static const char *failing;

/* Notes the scene with the `id` that it sees, and owes its closer if it passes. */
static Flow fake_scene(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    const Value *id = scope_get(scene_run->visible, "id");
    const char *name = scene_run->scene->name;
    buffer_format(&started, "%s%s%s", started.length ? " " : "", name, id ? id->text : "");
    *outcome = (Outcome){.status = STATUS_PASSED};
    if (text_equal(name, failing))
        *outcome = (Outcome){.status = STATUS_FAILED, .root = name, .reason = "as told"};
    else
        debt_open(task->run, scene_run, NULL, scene_run->visible, NULL);
    return FLOW_GO;
}

static const SceneRunner fake = {fake_scene, fake_scene};
static const Plan no_nodes;

static void begin_run(const char *vars) {
    Buffer error = {0};
    store = store_open(arena_format(&arena, "%s/state", folder), &error);
    assert_non_null(store);
    run = session_prepare(store, &options);
    run.plan = &no_nodes;
    run.runner = &fake;
    assert_true(session_begin(&run));
    scenario_run = (ScenarioRun){.scenario = suite.scenarios};
    scenario_run.vars = scenario_run.variables = scope_set_all(&arena, NULL, json(vars));
    debts = (DebtList){0};
    buffer_set_length(&started, 0);
}

static void end_run(void) {
    session_end(&run);
    store_close(store);
}

static int set_up(void **state) {
    (void)state;
    Diagnostics diagnostics = {0};
    folder = mkdtemp(arena_strdup(&arena, "/tmp/insdog-closing-XXXXXX"));
    failing = NULL;
    suite = (Suite){0};
    bool is_ready = folder && chdir(folder) == 0 && file_replace("s.yaml", "", 0) &&
                    suite_load_text(&suite, "s.yaml", scenes, sizeof scenes - 1, &(LoadOptions){0},
                                    &diagnostics);
    diagnostics_free(&diagnostics);
    return is_ready ? 0 : -1;
}

static int tear_down(void **state) {
    (void)state;
    suite_free(&suite);
    buffer_free(&started);
    return chdir("/") == 0 && folder_remove(folder) ? 0 : -1;
}

static Status perform(Performer *performer, const char *name) {
    int32_t index = NO_SCENE;
    assert_int_equal(scenario_find(suite.scenarios, name, &index), 1);
    SceneRun scene_run = {.scenario_run = &scenario_run,
                          .scene = scenario_run_scene(&scenario_run, index),
                          .role = ROLE_SETUP,
                          .visible = scenario_run.vars,
                          .reuse = {.reuses = true, .keeps = true},
                          .cleanup.own_debts = &debts};
    Task task = {.run = &run};
    Outcome outcome = {0};
    performer(&task, &scene_run, &outcome);
    session_drive(&task);
    return outcome.status;
}

static void close_debts(void) {
    Task task = {.run = &run};
    debts_close(&task, &debts, STAGE_AFTER_ALL, NULL);
    session_drive(&task);
}

/* The stored debts, as "closer:state" in the order of opening. */
static const char *stored_debts(void) {
    DebtRows rows = ledger_debts(store, &arena);
    Buffer text = {0};
    for (size_t i = 0; i < rows.count; i++)
        buffer_format(&text, "%s%s:%s", i ? " " : "", rows.items[i].closer,
                      rows.items[i].state == DEBT_KEPT     ? "kept"
                      : rows.items[i].state == DEBT_FAILED ? "failed"
                                                           : "owed");
    VEC_FREE(rows);
    return buffer_finish(&text, &arena);
}

TEST(debts_are_journaled_and_paid_newest_first) {
    begin_run("{\"id\": 1}");
    perform(task_perform, "db");
    perform(task_perform, "app");
    assert_string_equal(stored_debts(), "drop:owed stop:owed");
    close_debts();
    assert_string_equal(buffer_text(&started), "db1 app1 stop1 drop1");
    assert_string_equal(stored_debts(), "");
    end_run();
}

TEST(a_failed_closer_stays_and_stops_no_other) {
    begin_run("{}");
    failing = "stop";
    perform(task_perform, "db");
    perform(task_perform, "app");
    close_debts();
    assert_string_equal(buffer_text(&started), "db app stop drop");
    assert_string_equal(stored_debts(), "stop:failed");
    end_run();
}

TEST(a_second_signal_leaves_the_debts_owed) {
    begin_run("{}");
    perform(task_perform, "app");
    run.halt = HALT_CLEAN_UP;
    close_debts();
    assert_string_equal(buffer_text(&started), "app");
    assert_string_equal(stored_debts(), "stop:owed");
    end_run();
}

static void expect_kept(const char *vars, Status status, const char *scenes_started) {
    begin_run(vars);
    assert_int_equal(perform(perform_with_stored_state, "db"), status);
    close_debts();
    assert_string_equal(buffer_text(&started), scenes_started);
    assert_string_equal(stored_debts(), "drop:kept");
    end_run();
}

TEST(kept_state_is_checked_and_closed_with_its_old_values) {
    expect_kept("{\"id\": 1}", STATUS_PASSED, "db1");
    expect_kept("{\"id\": 1}", STATUS_REUSED, "alive1");
    expect_kept("{\"id\": 2}", STATUS_PASSED, "drop1 db2");
    failing = "alive";
    expect_kept("{\"id\": 2}", STATUS_PASSED, "alive2 drop2 db2");
}

#define WITH_STORE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_STORE(debts_are_journaled_and_paid_newest_first),
        WITH_STORE(a_failed_closer_stays_and_stops_no_other),
        WITH_STORE(a_second_signal_leaves_the_debts_owed),
        WITH_STORE(kept_state_is_checked_and_closed_with_its_old_values)};
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
