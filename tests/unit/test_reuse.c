/* Whether kept state may be reused. The kept rows are made by hand, and no scene is run. */
#include "base/files.h"
#include "json_values.h"
#include "run/reuse/kept.h"
#include "scenario/load/load.h"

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
    now = (ReuseContext){0};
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
    now.vars = now.hooks = now.visible = scope_of(mapping);
}

static void write_file(const char *path, const char *text) {
    assert_true(file_replace(path, text, strlen(text)));
}

static const char *staleness(void) {
    return kept_find_staleness(&arena, store, &kept, &now, fingerprint_take(&arena, &now));
}

/* Makes the row that a run would keep now. */
static void keep(void) {
    const Value *content = kept_content(&arena, fingerprint_take(&arena, &now),
                                        scope_of("{'port':5432}"), now.built_on);
    kept = (KeptRow){.id = 7,
                     .owner = {"s", "s.yaml", "db"},
                     .built_at = clock_wall(),
                     .content = value_copy(&arena, content)};
    assert_null(staleness());
}

TEST(the_content_has_the_keys_that_released_stores_have) {
    Fingerprint fingerprint = {.hashes = json("{'input':'1f'}")};
    kept.content = kept_content(&arena, fingerprint, scope_of("{'port':1}"), scope_of("{'up':3}"));
    assert_json(kept.content, "{'facts':{'input':'1f'},'exports':{'port':1},'grounds':{'up':3}}");
    assert_json(scope_to_map(&arena, kept_exports(&arena, &kept)), "{'port':1}");
    assert_true(kept_is_built_on(&kept, "up"));
    assert_false(kept_is_built_on(&kept, "port"));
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
    now.hooks = now.visible = scope_of("{'token':1}");
    keep();
    now.hooks = now.visible = NULL;
    assert_contains(staleness(), "exported variable 'token' is gone");
    now.lacks_exports = true;
    assert_null(staleness());
}

TEST(an_input_counts_by_its_content) {
    define("run: make, reuse: {inputs: [schema.sql]}");
    assert_contains(fingerprint_take(&arena, &now).warnings.items[0]->text, "schema.sql");
    write_file("schema.sql", "one");
    keep();
    write_file("schema.sql", "two");
    assert_contains(staleness(), "input 'schema.sql' changed");
    write_file("schema.sql", "one");
    assert_null(staleness());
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
    Fingerprint doubtful = fingerprint_take(&arena, &now);
    doubtful.doubt = "unreadable";
    assert_contains(kept_find_staleness(&arena, store, &kept, &now, doubtful), "unreadable");
    kept.spoiled = "a test changed it";
    assert_contains(staleness(), "a test changed it");
    kept.content = NULL;
    assert_contains(staleness(), "its record is damaged");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_content_has_the_keys_that_released_stores_have, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_changed_definition_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(changed_variables_are_named_up_to_three, set_up, tear_down),
        cmocka_unit_test_setup_teardown(with_vars_only_the_named_variables_count, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(exports_count_unless_nothing_has_run, set_up, tear_down),
        cmocka_unit_test_setup_teardown(an_input_counts_by_its_content, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_ttl_passes_and_needs_a_steady_clock, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_rebuilt_dependency_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_lost_folder_is_stale, set_up, tear_down),
        cmocka_unit_test_setup_teardown(what_is_in_doubt_spoiled_or_damaged_is_never_reused, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
