/* Whether kept state may be reused. The kept rows are made by hand, and no scene is run. */
#include "base/files.h"
#include "json_values.h"
#include "run/reuse/kept.h"
#include "scenario/load/load.h"
#include "usage/hash_cache.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const char *folder;
static Store *store;
static Suite suite;
static ReuseContext now;
static KeptRow kept;

static int set_up(void **state) {
    (void)state;
    folder = mkdtemp(arena_strdup(&arena, "/tmp/insdog-reuse-XXXXXX"));
    if (!folder || chdir(folder) != 0)
        return -1;
    Buffer error = {0};
    store = store_open(arena_format(&arena, "%s/state", folder), &error);
    buffer_free(&error);
    now = (ReuseContext){.state_folder = store ? store_folder(store) : NULL};
    return store ? 0 : -1;
}

static int tear_down(void **state) {
    (void)state;
    store_close(store);
    suite_free(&suite);
    suite = (Suite){0};
    return chdir("/") == 0 && folder_remove(folder) ? 0 : -1;
}

/* Loads a scenario whose only scene, `db`, has these keys. */
static void define(const char *keys) {
    const char *text = arena_format(&arena, "scenes:\n  db: {%s}\n", keys);
    Diagnostics diagnostics = {0};
    suite_free(&suite);
    suite = (Suite){0};
    assert_true(
        suite_load_text(&suite, "s.yaml", text, strlen(text), &(LoadOptions){0}, &diagnostics));
    diagnostics_free(&diagnostics);
    now.scenario = suite.scenarios;
    now.scene = suite.scenarios->scenes;
}

static const Scope *scope_of(const char *mapping) {
    return scope_set_all(&arena, NULL, json(mapping));
}

static void set_vars(const char *mapping) {
    now.vars = now.counted = now.visible = scope_of(mapping);
}

static void write_file(const char *path, const char *text) {
    assert_true(file_replace(path, text, strlen(text)));
}

static Fingerprint fingerprint(void) {
    Fingerprint taken = fingerprint_take(&arena, &now);
    project_release(taken.project, true);
    return taken;
}

static const char *staleness(void) {
    Fingerprint taken = fingerprint();
    return kept_find_staleness(store, &kept, &taken);
}

/* Makes the row that a run would keep now, of a build that used these names and no file. */
static void keep_using(const char *words) {
    Fingerprint taken = fingerprint();
    NameSet names = {.arena = &arena};
    names_add_words(&names, words, strlen(words));
    const Value *content =
        kept_content(&arena, NULL,
                     (Build){&taken, &names, value_text(&arena, ""),
                             .exports = scope_of("{'port':5432}"), .built_on = now.built_on});
    kept = (KeptRow){.id = 7,
                     .owner = {"s", "s.yaml", "db"},
                     .built_at = clock_wall(),
                     .content = value_copy(&arena, content)};
    assert_null(staleness());
}

static void keep(void) {
    keep_using("");
}

TEST(a_released_row_gives_its_exports_but_is_not_reused) {
    define("run: make, reuse: true");
    kept = (KeptRow){.content =
                         json("{'facts':{'input':'1f'},'exports':{'port':1},'grounds':{'up':3}}")};
    assert_json(scope_to_map(&arena, kept_exports(&arena, &kept)), "{'port':1}");
    assert_non_null(content_built_on(kept.content, "up"));
    assert_null(content_built_on(kept.content, "port"));
    assert_contains(staleness(), "an older insdog kept it");
}

TEST(a_value_counts_if_its_name_was_used) {
    define("run: make, reuse: true");
    now.visible = scope_of("{'port':1,'token':1}");
    unsetenv("FLAVOUR");
    keep_using("port FLAVOUR TERM");
    now.visible = scope_of("{'port':1,'token':2}");
    setenv("TERM", "another", 1);
    setenv("UNUSED", "1", 1);
    assert_null(staleness());
    now.visible = scope_of("{'port':2}");
    setenv("FLAVOUR", "mint", 1);
    assert_string_equal(staleness(),
                        "environment variable 'FLAVOUR' is new, exported variable 'port' changed");
}

TEST(a_changed_definition_is_stale) {
    define("run: make, reuse: true");
    keep();
    define("run: make all, reuse: true");
    assert_contains(staleness(), "the definition of 'db' changed");
}

TEST(changed_variables_are_named_up_to_three) {
    define("run: make, reuse: true");
    set_vars("{'a':1,'b':1}");
    keep();
    set_vars("{'b':2,'c':1,'d':1}");
    assert_contains(staleness(),
                    "variable 'a' is gone, variable 'b' changed, variable 'c' is new, and 1 more");
}

TEST(with_vars_only_the_named_variables_count) {
    define("run: make, reuse: {vars: [a]}");
    set_vars("{'a':1,'b':1}");
    keep();
    set_vars("{'a':1,'b':2}");
    assert_null(staleness());
    set_vars("{'a':2,'b':1}");
    assert_contains(staleness(), "variable 'a' changed");
}

TEST(exports_count_unless_nothing_has_run) {
    define("run: make, reuse: true");
    now.counted = now.visible = scope_of("{'token':1}");
    keep();
    now.counted = now.visible = NULL;
    assert_contains(staleness(), "exported variable 'token' is gone");
    now.lacks_exports = true;
    assert_null(staleness());
}

TEST(an_input_counts_by_its_content) {
    define("run: make, reuse: {inputs: [schema.sql]}");
    assert_contains(fingerprint().warnings.items[0]->text, "schema.sql");
    write_file("schema.sql", "one");
    keep();
    write_file("schema.sql", "two");
    assert_contains(staleness(), "input 'schema.sql' changed");
    write_file("schema.sql", "one");
    assert_null(staleness());
}

/* Writes in place, and gives the file the same modification time each time. */
static void overwrite(const char *path, const char *text, off_t offset) {
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    assert_int_equal(pwrite(file, text, strlen(text), offset), strlen(text));
    assert_int_equal(futimens(file, (struct timespec[]){{1, 0}, {1, 0}}), 0);
    close(file);
}

static void keep_and_remember(void) {
    unlink("state/" HASH_CACHE_FILE);
    for (int tries = 0; tries < 500 && access("state/" HASH_CACHE_FILE, F_OK) != 0; tries++) {
        usleep(20000);
        keep();
    }
    assert_int_equal(access("state/" HASH_CACHE_FILE, F_OK), 0);
}

TEST(a_remembered_hash_hides_no_edit) {
    define("run: make, reuse: {inputs: [a]}");
    for (int round = 0; round < 50; round++) {
        overwrite("a", "one", 0);
        keep();
        overwrite("a", "two", 0);
        assert_contains(staleness(), "input 'a' changed");
    }
    keep_and_remember();
    overwrite("a", "one", 0);
    assert_contains(staleness(), "input 'a' changed");
    overwrite("b", "two", 0);
    keep_and_remember();
    assert_int_equal(rename("b", "a"), 0);
    assert_contains(staleness(), "input 'a' changed");
}

TEST(damaged_hashes_are_not_believed) {
    define("run: make, reuse: {inputs: [a]}");
    write_file("a", "one");
    keep_and_remember();
    struct stat status;
    assert_int_equal(stat("state/" HASH_CACHE_FILE, &status), 0);
    for (off_t at = 0; at < status.st_size; at += 4) {
        overwrite("state/" HASH_CACHE_FILE, "junk", at);
        assert_null(staleness());
        assert_int_equal(truncate("state/" HASH_CACHE_FILE, at), 0);
        assert_null(staleness());
    }
}

TEST(a_ttl_passes_and_needs_a_steady_clock) {
    define("run: make, reuse: {ttl: 1h}");
    keep();
    kept.built_at = clock_wall() - SECOND * 1800;
    assert_null(staleness());
    kept.built_at = clock_wall() - SECOND * 3700;
    assert_contains(staleness(), "has passed");
    kept.built_at = clock_wall() + SECOND * 3700;
    assert_contains(staleness(), "the clock was set back");
}

TEST(a_rebuilt_dependency_is_stale) {
    define("run: make, reuse: true");
    now.built_on = scope_of("{'s.yaml\\nserver':1}");
    keep();
    now.built_on = scope_of("{'s.yaml\\nserver':2}");
    assert_contains(staleness(), "'server', which it depends on, was prepared anew");
}

TEST(a_lost_folder_is_stale) {
    define("run: make, reuse: true");
    keep();
    DebtRow debt = {
        .state = DEBT_OWED,
        .opener = kept.owner,
        .content = json("{'resources':[{'path':'data','is_folder':true,'boot':'','mark':''}]}")};
    assert_true(folder_make("data", 0700));
    assert_true(ledger_write_debt(store, &debt));
    assert_true(ledger_keep(store, &kept, &debt.id, 1));
    assert_null(staleness());
    assert_true(folder_remove("data"));
    assert_contains(staleness(), "the folder data of 'db' is gone");
}

TEST(what_is_in_doubt_spoiled_or_damaged_is_never_reused) {
    define("run: make, reuse: true");
    keep();
    Fingerprint doubtful = fingerprint();
    doubtful.doubt = "unreadable";
    assert_contains(kept_find_staleness(store, &kept, &doubtful), "unreadable");
    kept.spoiled = "a test changed it";
    assert_contains(staleness(), "a test changed it");
    kept.content = NULL;
    assert_contains(staleness(), "its record is damaged");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_value_counts_if_its_name_was_used, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_released_row_gives_its_exports_but_is_not_reused, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_changed_definition_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(changed_variables_are_named_up_to_three, set_up, tear_down),
        cmocka_unit_test_setup_teardown(with_vars_only_the_named_variables_count, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(exports_count_unless_nothing_has_run, set_up, tear_down),
        cmocka_unit_test_setup_teardown(an_input_counts_by_its_content, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_remembered_hash_hides_no_edit, set_up, tear_down),
        cmocka_unit_test_setup_teardown(damaged_hashes_are_not_believed, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_ttl_passes_and_needs_a_steady_clock, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_rebuilt_dependency_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_lost_folder_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(what_is_in_doubt_spoiled_or_damaged_is_never_reused, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
