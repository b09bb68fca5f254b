/* What the record makes of commands and files. No command is run: the tests play its part. */
#include "base/files.h"
#include "json_values.h"
#include "scenario/load/load.h"
#include "usage/commands.h"

#include <unistd.h>

static const char *folder;
static Suite suite;
static Usage *usage;
static const Value *facts;

static int set_up(void **state) {
    (void)state;
    folder = mkdtemp(arena_strdup(&arena, "/tmp/insdog-usage-XXXXXX"));
    return folder && chdir(folder) == 0 && mkdir(".git", 0700) == 0 ? mkdir("sub", 0700) : -1;
}

static int tear_down(void **state) {
    (void)state;
    suite_free(&suite);
    suite = (Suite){0};
    return chdir("/") == 0 && folder_remove(folder) ? 0 : -1;
}

static void write_file(const char *path, const char *text) {
    assert_true(file_replace(path, text, strlen(text)));
}

/* Begins the build of a scene with that `reuse`, in a run that is newer than every file. */
static void begin(const char *reuse) {
    const char *text = arena_format(&arena, "scenes: {db: {reuse: %s}}", reuse);
    Diagnostics diagnostics = {0};
    suite_free(&suite);
    suite = (Suite){0};
    write_file("s.yaml", text);
    assert_true(
        suite_load_text(&suite, "s.yaml", text, strlen(text), &(LoadOptions){0}, &diagnostics));
    diagnostics_free(&diagnostics);
    usage = usage_new(project_open(&arena, suite.scenarios, suite.scenarios->scenes, NULL));
    usage_begin_files(usage, clock_wall() + HOUR);
}

static void command(const char *text) {
    static const char *const environment[] = {"dir=sub", "name=x", "PATH=/bin", NULL};
    usage_note_shell_text(usage, text, environment, folder);
}

static void end(void) {
    const char *gap = NULL;
    facts = usage_end_files(usage, true, &gap);
}

static void build(const char *text) {
    begin("true");
    command(text);
    end();
}

static const char *changes(void) {
    const char *found = facts_find_changes(usage->project, facts);
    project_release(usage->project, false);
    return found;
}

static bool notices_edit(const char *text) {
    write_file("sub/x", "one");
    assert_int_equal(chmod("sub/x", strstr(text, "PATH") ? 0700 : 0600), 0);
    build(text);
    assert_null(changes());
    write_file("sub/x", "two");
    return changes() != NULL;
}

TEST(a_file_counts_however_a_command_names_it) {
    static const char *const commands[] = {"sub/x a b",
                                           "exec ./sub/x",
                                           "python3.11 -u -W error sub/x",
                                           "cd sub && ./x",
                                           "(cd /; true); sub/x",
                                           "A=1 env -u B C=2 timeout -s KILL 5s sub/x",
                                           "env -C sub cat x",
                                           "\"$dir\"/$name",
                                           "d=sub; sh ${d}/x",
                                           "sh ${unset:-sub}/x",
                                           "PATH=sub:/bin x",
                                           "$PWD/sub/x",
                                           "echo \"$(sub/x)\" | cat",
                                           "if true; then . sub/x; fi",
                                           "bash -ec 'cd sub; sh x'",
                                           "sort < sub/x",
                                           "2>/dev/null sub/x >log 2>&1",
                                           "for f in none sub/*; do sh \"$f\"; done",
                                           "for f in w x; do cat \"sub/$f\"; done",
                                           "awk -F. -fsub/x data",
                                           "load --file=sub/x",
                                           "curl -d @sub/x",
                                           "python3 -c 'open(\"sub/x\")'",
                                           "test -e sub/x || make > sub/x; cat sub/x",
                                           "cat <<E\nit's\nE\nsub/x"};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (!notices_edit(commands[i]))
            fail_msg("missed: %s", commands[i]);
}

TEST(other_words_name_no_file) {
    static const char *const commands[] = {
        "cat x",         "true # sub/x",    "cat <<E\nsub/x\nE",
        "ls sub",        "cd sub; set -ex", "serve --origin 'sub/*'",
        "cat sub/x.old", "true > sub/x",    "\"$(((( ${ `"};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (notices_edit(commands[i]))
            fail_msg("needless: %s", commands[i]);
}

TEST(scripts_add_their_words_and_the_scripts_that_they_run) {
    write_file("sub/up.sh", ". \"$(dirname \"$0\")/lib.sh\"; cat data; echo $REGION");
    write_file("sub/lib.sh", "python3 seed.py");
    write_file("seed.py", "os.environ.get('FLAVOUR')");
    write_file("data", "UNREAD");
    build("sh sub/up.sh");
    assert_true(names_have(&usage->names, "REGION") && names_have(&usage->names, "FLAVOUR"));
    assert_false(names_have(&usage->names, "UNREAD"));
    write_file("data", "other");
    write_file("seed.py", "pass");
    assert_string_equal(changes(), "file 'seed.py' changed");
}

TEST(a_new_script_or_match_counts) {
    write_file("sub/1.sql", "");
    build("cat sub/*.sql; test ! -e local.sh || . ./local.sh; echo done");
    write_file("done", "");
    assert_null(changes());
    write_file("sub/2.sql", "");
    write_file("local.sh", "");
    assert_string_equal(changes(), "file 'local.sh' is new, pattern 'sub/*.sql' has other matches");
}

TEST(what_the_scene_writes_is_no_input) {
    write_file("log", "old");
    write_file("app.db", "old");
    begin("true");
    command("seed app.db made >> log; sort < log");
    write_file("log", "newer");
    write_file("app.db", "newer");
    write_file("made", "newer");
    end();
    write_file("log", "");
    write_file("app.db", "");
    write_file("made", "");
    assert_null(changes());
}

TEST(a_source_that_changes_during_the_build_is_stale) {
    write_file("schema", "old");
    begin("true");
    command("load < schema");
    write_file("schema", "new");
    end();
    assert_string_equal(changes(), "file 'schema' changed while the scene ran");
}

static void count(void *context, const FileFact *fact) {
    (void)fact;
    ++*(int *)context;
}

TEST(only_data_stops_counting_when_a_run_changes_it) {
    static const char *const names[] = {"app.db", "seed.sh", "rows"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_file(names[i], "old");
    build("sh seed.sh app.db < rows");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_file(names[i], "new");
    int dropped = 0;
    facts = facts_drop_data(usage->project, facts, count, &dropped);
    assert_int_equal(dropped, 1);
    assert_string_equal(changes(), "file 'rows' changed, file 'seed.sh' changed");
}

TEST(ignore_takes_files_folders_and_globs) {
    begin("{ignore: [a, cache/, '**/*.log', 'sub/{b,c}', 'deep/**.tmp', ../up]}");
    end();
    static const char *const ignored[] = {"a",     "cache/x/y",  "x.log",        "p/q/x.log",
                                          "sub/c", "deep/x.tmp", "deep/p/x.tmp", "../up"};
    static const char *const others[] = {"ab", "sub/a", "x.logs", "sub/d", "x.tmp", "up"};
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        if (!project_ignores(usage->project,
                             path_tidy(&arena, path_join(&arena, folder, ignored[i]))))
            fail_msg("not ignored: %s", ignored[i]);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (project_ignores(usage->project, path_join(&arena, folder, others[i])))
            fail_msg("ignored: %s", others[i]);
}

TEST(names_survive_the_store_without_their_text) {
    NameSet names = {.arena = &arena};
    for (int i = 0; i < 1000; i++)
        names_add(&names, arena_format(&arena, "hunter%d", i));
    const Value *packed = names_pack(&arena, &names);
    assert_null(memmem(packed->text, packed->length, "hunter", strlen("hunter")));
    NameSet restored = names_unpack(&arena, packed);
    assert_int_equal(restored.count, 1000);
    assert_true(names_have(&restored, "hunter999"));
    assert_false(names_have(&restored, "hunter1000"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_file_counts_however_a_command_names_it, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(other_words_name_no_file, set_up, tear_down),
        cmocka_unit_test_setup_teardown(scripts_add_their_words_and_the_scripts_that_they_run,
                                        set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_new_script_or_match_counts, set_up, tear_down),
        cmocka_unit_test_setup_teardown(what_the_scene_writes_is_no_input, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_source_that_changes_during_the_build_is_stale, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(only_data_stops_counting_when_a_run_changes_it, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(ignore_takes_files_folders_and_globs, set_up, tear_down),
        cmocka_unit_test_setup_teardown(names_survive_the_store_without_their_text, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
