#include "base/files.h"
#include "store/internal.h"
#include "store/ledger.h"
#include "store/prune.h"

#include <sqlite3.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static Arena arena;
static const char *root;

static int enter_folder(void **state) {
    (void)state;
    char *made = mkdtemp(arena_strdup(&arena, "/tmp/insdog-store-XXXXXX"));
    root = made;
    return made && unsetenv("INSDOG_STATE_DIR") == 0 ? chdir(made) : -1;
}

static int leave_folder(void **state) {
    (void)state;
    bool left = chdir("/") == 0 && folder_remove(root);
    arena_free(&arena);
    return left ? 0 : -1;
}

/* The first value that a second connection sees; "" if there is none. */
static const char *query(const char *text) {
    sqlite3 *database = NULL;
    sqlite3_stmt *statement = NULL;
    assert_int_equal(sqlite3_open("state/insdog.db", &database), SQLITE_OK);
    assert_int_equal(sqlite3_prepare_v2(database, text, -1, &statement, NULL), SQLITE_OK);
    const char *value = "";
    if (sqlite3_step(statement) == SQLITE_ROW)
        value = arena_strdup(&arena, (const char *)sqlite3_column_text(statement, 0));
    sqlite3_finalize(statement);
    sqlite3_close(database);
    return value;
}

static const char *content_of(const char *path) {
    Buffer content = {0};
    assert_true(file_read(path, 1 << 20, &content));
    return buffer_finish(&content, &arena);
}

static const char *refusal(const char *folder) {
    Buffer error = {0};
    assert_null(store_open(folder, &error));
    return buffer_finish(&error, &arena);
}

static const StepRecord step = {.name = "x'); DROP TABLE runs; --", .exit_code = 7, .out = "007"};
static const SceneRecord scene = {
    .scene = "login", .flaky = true, .duration = 1500, .steps = &step, .step_count = 1};

static bool record_a_run(const char *folder) {
    Buffer error = {0};
    Store *store = store_open(folder, &error);
    buffer_free(&error);
    if (!store)
        return false;
    RunRecord run = {.status = "passed"};
    store_begin_run(store, &run);
    Listener listener = store_listener(store);
    listener.scene_ended(listener.context, &scene);
    listener.run_ended(listener.context, &run, NULL, 0);
    bool recorded = !store_error(store);
    store_close(store);
    return recorded;
}

static void finds_the_nearest_project(void **state) {
    (void)state;
    Buffer error = {0};
    assert_true(folder_make("a/.git", 0700) && folder_make("a/b/c", 0700));
    assert_int_equal(chdir("a/b/c"), 0);
    assert_string_equal(store_locate(&arena, NULL, &error), path_join(&arena, root, "a/.insdog"));
    assert_true(folder_make("../.insdog", 0700));
    assert_string_equal(store_locate(&arena, NULL, &error), path_join(&arena, root, "a/b/.insdog"));
    setenv("INSDOG_STATE_DIR", "/elsewhere", 1);
    assert_string_equal(store_locate(&arena, NULL, &error), "/elsewhere");
    assert_string_equal(store_locate(&arena, "d", &error), path_join(&arena, root, "a/b/c/d"));
}

static void its_folder_is_private_and_ignored(void **state) {
    (void)state;
    struct stat status;
    assert_true(record_a_run("state"));
    assert_int_equal(stat("state", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0700);
    assert_string_equal(content_of("state/.gitignore"), "*\n");
    assert_string_equal(query("PRAGMA journal_mode"), "wal");
    assert_true(record_a_run(root));
    assert_int_not_equal(access(".gitignore", F_OK), 0); /* it has the user's files */
}

static void scenes_are_committed_when_the_run_is_idle(void **state) {
    (void)state;
    Buffer error = {0};
    Store *store = store_open("state", &error);
    RunRecord run = {.status = "failed", .exit_code = 1};
    store_begin_run(store, &run);
    assert_int_equal(run.id, 1);
    Listener listener = store_listener(store);
    listener.scene_ended(listener.context, &scene);
    listener.idle(listener.context);
    assert_string_equal(query("SELECT status FROM runs"), "running");
    assert_string_equal(query("SELECT scene FROM results WHERE run = 1 AND flaky = 1"
                              " AND duration_ms = 1.5 AND reason IS NULL"),
                        "login");
    assert_string_equal(query("SELECT name FROM steps JOIN results ON result = results.id"
                              " WHERE exit_code = 7 AND stdout = '007'"),
                        step.name);
    listener.run_ended(listener.context, &run, NULL, 0);
    assert_string_equal(query("SELECT status || exit_code FROM runs"), "failed1");
    assert_null(store_error(store));
    store_close(store);
}

static void a_failed_write_is_told_and_rolled_back(void **state) {
    (void)state;
    assert_true(record_a_run("state"));
    query("DROP TABLE steps");
    assert_false(record_a_run("state"));
    assert_string_equal(query("SELECT count(*) FROM results"), "1");
}

static void nothing_commits_after_sqlite_has_rolled_back_by_itself(void **state) {
    (void)state;
    assert_true(record_a_run("state") && record_a_run("state"));
    query("CREATE TRIGGER as_if_full BEFORE DELETE ON steps"
          " BEGIN SELECT raise(ROLLBACK, 'no room'); END");
    Store *store = store_open("state", &(Buffer){0});
    prune_set_limit(store, 1);
    assert_string_equal(store_error(store), "no room");
    store_close(store);
    assert_string_equal(query("SELECT count(*) FROM runs JOIN results ON run = runs.id"), "2");
}

static void a_debt_past_the_length_limit_is_refused_as_such(void **state) {
    (void)state;
    enum { LIMIT = 1000 };
    Store *store = store_open("state", &(Buffer){0});
    sqlite3_limit(store->sql.database, SQLITE_LIMIT_LENGTH, LIMIT);
    DebtRow debt = {.opener = {"s", "key", "scene"},
                    .content = value_text(&arena, arena_format(&arena, "%*s", 2 * LIMIT, ""))};
    assert_false(ledger_write_debt(store, &debt));
    assert_non_null(strstr(store_error(store), "too big"));
    store_close(store);
}

static void a_newer_or_corrupt_store_is_left_alone(void **state) {
    (void)state;
    assert_true(folder_make("state", 0700));
    query("PRAGMA user_version = 999");
    assert_non_null(strstr(refusal("state"), "newer insdog"));
    assert_string_equal(query("PRAGMA journal_mode"), "delete");
    assert_true(file_replace("state/insdog.db", "not a database", 14));
    assert_non_null(strstr(refusal("state"), "state/insdog.db"));
    assert_string_equal(content_of("state/insdog.db"), "not a database");
}

static void race_to_create(void) {
    enum { PROGRAMS = 8 };
    int gate[2];
    assert_int_equal(pipe(gate), 0);
    for (int i = 0; i < PROGRAMS; i++) {
        if (fork() == 0) {
            char byte = 0;
            close(gate[1]);
            _exit(read(gate[0], &byte, 1) == 0 && record_a_run("state") ? 0 : 1);
        }
    }
    close(gate[0]);
    close(gate[1]);
    for (int i = 0; i < PROGRAMS; i++) {
        int status = -1;
        wait(&status);
        assert_int_equal(status, 0);
    }
}

static void eight_programs_create_it_at_once(void **state) {
    (void)state;
    for (int round = 0; round < 10; round++) {
        race_to_create();
        assert_string_equal(query("SELECT count(DISTINCT run) FROM results"), "8");
        assert_true(folder_remove("state"));
    }
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(finds_the_nearest_project),
        IN_FOLDER(its_folder_is_private_and_ignored),
        IN_FOLDER(scenes_are_committed_when_the_run_is_idle),
        IN_FOLDER(a_failed_write_is_told_and_rolled_back),
        IN_FOLDER(nothing_commits_after_sqlite_has_rolled_back_by_itself),
        IN_FOLDER(a_debt_past_the_length_limit_is_refused_as_such),
        IN_FOLDER(a_newer_or_corrupt_store_is_left_alone),
        IN_FOLDER(eight_programs_create_it_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
