#include "cli/workload.h"

#include "base/files.h"
#include "cli/failed_tests.h"
#include "run/core/nested.h"
#include "scenario/load/load.h"
#include "scenario/load/plugin_scenes.h"
#include "step/variables/function_uses.h"
#include "step/variables/undefined_names.h"
#include "step/variables/variables.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#define SCENARIO_OPTION                                                                            \
    { "--scenario", .value = "SCENARIO_NAME", .help = "keep the tests of this scenario" }

const OptionGroup by_scenario_options = {"Choosing tests (may be repeated)",
                                         (const Option[]){SCENARIO_OPTION, {0}}};

const OptionGroup filter_options = {
    "Choosing tests (each may be repeated)",
    (const Option[]){
        {"--scene", .value = "NAME", .help = "take these scenes as the tests"},
        SCENARIO_OPTION,
        {"--tests-regex", "-R", "REGEX", .help = "keep tests whose name matches"},
        {"--exclude-regex", "-E", "REGEX", .help = "drop tests whose name matches"},
        {"--tag", .value = "TAG", .help = "keep tests with this tag; takes and, or, not, ( )"},
        {"--exclude-tag", .value = "TAG", .help = "drop tests with this tag; takes the same"},
        {0},
    },
};

const OptionGroup order_options = {
    "Order and fixtures",
    (const Option[]){
        {"--random", .value = "SEED", .implied = "", .help = "shuffle scenarios and tests"},
        {"--reverse", .shapes_rerun = true, .help = "reverse scenarios and tests"},
        {"--fixture-exclude-setup", "-FS", "REGEX", .shapes_rerun = true,
         .help = "pull in no set-up of such fixtures"},
        {"--fixture-exclude-cleanup", "-FC", "REGEX", .shapes_rerun = true,
         .help = "pull in no clean-up of such fixtures"},
        {"--fixture-exclude-any", "-FA", "REGEX", .shapes_rerun = true, .help = "pull in neither"},
        {0},
    },
};

const OptionGroup stage_options = {
    "Stages",
    (const Option[]){
        {"--mode", .value = "MODE", .shapes_rerun = true,
         .help = "dependency-based or passthrough"},
        {"--before-all", .value = "NAMES", .shapes_rerun = true, .help = "replace before_all"},
        {"--before-each", .value = "NAMES", .shapes_rerun = true, .help = "replace before_each"},
        {"--after-each", .value = "NAMES", .shapes_rerun = true, .help = "replace after_each"},
        {"--after-all", .value = "NAMES", .shapes_rerun = true, .help = "replace after_all"},
        {0},
    },
};

const OptionGroup variable_options = {
    "Variables (each may be repeated; later ones win)",
    (const Option[]){
        {"--vars-file", .value = "FILE", .shapes_rerun = true,
         .help = "set variables from a YAML, JSON or .env file"},
        {"--var", .value = "NAME=VALUE", .shapes_rerun = true,
         .help = "set one, literally; wins over --vars-file"},
        {0},
    },
};

const OptionGroup plugin_options = {
    "Plugins",
    (const Option[]){
        {"--plugin-dir", .value = "FOLDER", .shapes_rerun = true,
         .help = "look for plugins here first; may be repeated"},
        {0},
    },
};

static bool read_selection(Invocation *invocation, Selection *selection) {
    static const char *const replacing[STAGE_COUNT] = {[STAGE_BEFORE_ALL] = "--before-all",
                                                       [STAGE_BEFORE_EACH] = "--before-each",
                                                       [STAGE_AFTER_EACH] = "--after-each",
                                                       [STAGE_AFTER_ALL] = "--after-all"};
    selection->scenes = command_values(invocation, "--scene");
    selection->is_for_shell = invocation->shell_scene != NULL;
    if (selection->is_for_shell)
        selection->scenes = (TextList){&invocation->shell_scene, 1};
    selection->include_patterns = command_values(invocation, "--tests-regex");
    selection->exclude_patterns = command_values(invocation, "--exclude-regex");
    selection->scenarios = command_values(invocation, "--scenario");
    selection->tags = command_values(invocation, "--tag");
    selection->excluded_tags = command_values(invocation, "--exclude-tag");
    selection->no_setup_patterns = command_values(invocation, "--fixture-exclude-setup");
    selection->no_cleanup_patterns = command_values(invocation, "--fixture-exclude-cleanup");
    selection->no_fixture_patterns = command_values(invocation, "--fixture-exclude-any");
    selection->reverses = command_has(invocation, "--reverse");
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        selection->stages[stage] = command_values(invocation, replacing[stage]);
        selection->replaces_stage[stage] = selection->stages[stage].count > 0;
    }
    const char *mode = command_value(invocation, "--mode");
    selection->overrides_mode = mode != NULL;
    if (mode && !mode_parse(mode, &selection->mode))
        return command_fail(invocation, "--mode takes %s or %s, not '%s'",
                            mode_name(MODE_DEPENDENCY_BASED), mode_name(MODE_PASSTHROUGH), mode);
    return command_read_count(invocation, "--repeat", &selection->repeat);
}

static bool read_seed(Invocation *invocation, Workload *workload) {
    const char *given = command_value(invocation, "--random");
    int64_t *seed = &workload->selection.seed;
    if (!given)
        return true;
    if (!*given)
        *seed = (clock_wall() ^ (int64_t)getpid() << 20) % 1000000000;
    else if (!value_to_integer(value_text(&invocation->arena, given), seed) || *seed < 0)
        return command_fail(invocation,
                            "--random takes a whole number from 0 as its seed, not '%s'", given);
    workload->selection.shuffles = true;
    workload->seed = arena_format(&invocation->arena, "%" PRId64, *seed);
    return true;
}

const char *assignment_name(Arena *arena, const char *assignment) {
    return arena_text(arena, assignment, strcspn(assignment, "="));
}

static bool read_overrides(Invocation *invocation, Workload *workload) {
    Arena *arena = &invocation->arena;
    TextList files = command_values(invocation, "--vars-file");
    for (size_t i = 0; i < files.count; i++) {
        const Value *variables = vars_file_load(arena, files.items[i], &workload->diagnostics);
        if (!variables)
            return false;
        workload->overrides = scope_set_all(arena, workload->overrides, variables);
    }
    TextList assignments = command_values(invocation, "--var");
    for (size_t i = 0; i < assignments.count; i++) {
        const char *name = assignment_name(arena, assignments.items[i]);
        const char *equals = assignments.items[i] + strlen(name);
        if (!*name || !*equals)
            return command_fail(invocation, "--var needs NAME=VALUE, not '%s'",
                                assignments.items[i]);
        size_t length = strlen(equals + 1);
        ValueKind kind = length ? value_kind_of_plain(equals + 1, length) : VALUE_TEXT;
        workload->overrides = scope_set(arena, workload->overrides, name,
                                        value_scalar(arena, kind, equals + 1, length));
    }
    return true;
}

const Scope *workload_variables(Arena *arena, const Library *library, const Scope *overrides) {
    Diagnostics ignored = {0};
    const Scope *variables = NULL;
    bool is_resolved = variables_resolve(arena, library, overrides, &variables, &ignored);
    diagnostics_free(&ignored);
    return is_resolved ? variables : overrides;
}

void workload_open_catalog(Invocation *invocation, Catalog *catalog) {
    TextList folders = command_values(invocation, "--plugin-dir");
    catalog_init(catalog, folders.items, folders.count);
}

void workload_write_diagnostics(Invocation *invocation, Diagnostics *diagnostics) {
    Buffer text = {0};
    diagnostics_write(diagnostics, &text, invocation->err.color);
    /* Line ends and colours are ours. The rest quotes files, so it could hold a CI's commands. */
    for (const char *at = buffer_text(&text); *at;) {
        size_t length = strcspn(at, "\n\033");
        terminal_write(&invocation->err, STYLE_PLAIN, at, length);
        at += length;
        length = *at == '\033' ? strcspn(at, "m") + 1 : *at == '\n';
        buffer_add(&invocation->err.pending, at, length);
        at += length;
    }
    buffer_free(&text);
    terminal_flush(&invocation->err);
}

static void write_diagnostics(Invocation *invocation, Workload *workload) {
    plugin_scenes_name_in_messages(&workload->suite, &workload->diagnostics);
    workload_write_diagnostics(invocation, &workload->diagnostics);
}

static bool has_tests_to_rerun(Invocation *invocation, const Workload *workload) {
    if (workload->plan.test_count || !command_has(invocation, "--rerun-failed") ||
        command_has(invocation, "--allow-empty"))
        return true;
    command_note(invocation, "nothing to rerun: none of these tests failed in its latest run");
    return false;
}

static bool load_suite(const Invocation *invocation, Workload *workload,
                       const LoadOptions *options) {
    const char *const *paths = invocation->arguments.paths.items;
    if (invocation->made.scenario)
        return suite_load_text(&workload->suite, paths[0], invocation->made.scenario,
                               strlen(invocation->made.scenario), options, &workload->diagnostics);
    if (!suite_load(&workload->suite, paths, invocation->arguments.paths.count, options,
                    &workload->diagnostics))
        return false;
    nested_restore_environment(&workload->suite);
    return true;
}

int workload_use(Invocation *invocation, int (*use)(Invocation *invocation, Workload *workload)) {
    return workload_use_hooked(invocation, NULL, use);
}

int workload_use_hooked(Invocation *invocation, WorkloadHook *hook,
                        int (*use)(Invocation *invocation, Workload *workload)) {
    Workload workload = {0};
    FailedTests failed = {0};
    Timings timings = {0};
    workload_open_catalog(invocation, &workload.catalog);
    LoadOptions options = {path_beside_program(&invocation->arena, STD_FOLDER),
                           &workload.catalog.finder};
    bool is_ready =
        read_selection(invocation, &workload.selection) && read_seed(invocation, &workload) &&
        shard_read(invocation, &workload.selection.shard, &timings) &&
        read_overrides(invocation, &workload) && load_suite(invocation, &workload, &options) &&
        function_uses_check(&workload.suite, workload.overrides, &workload.diagnostics) &&
        undefined_names_check_columns(&workload.suite, workload.overrides, &workload.diagnostics) &&
        failed_tests_select(invocation, &failed, &workload.selection);
    if (hook && !hook->loaded(hook, invocation, &workload, is_ready))
        is_ready = false;
    is_ready = is_ready && plan_make(&workload.plan, &workload.suite, &workload.selection,
                                     &workload.diagnostics);
    write_diagnostics(invocation, &workload);
    int status = EXIT_USAGE;
    if (is_ready && workload.seed && !invocation->made.scenario)
        command_note(invocation, "shuffled with seed %s; --random=%s gives this order again",
                     workload.seed, workload.seed);
    if (is_ready && workload.selection.shard.count > 1)
        shard_note_locks(invocation, &workload.plan);
    if (is_ready)
        status =
            has_tests_to_rerun(invocation, &workload) ? use(invocation, &workload) : EXIT_EMPTY;
    write_diagnostics(invocation, &workload);
    diagnostics_free(&workload.diagnostics);
    failed_tests_free(&failed);
    timings_free(&timings);
    plan_free(&workload.plan);
    suite_free(&workload.suite);
    catalog_free(&workload.catalog);
    return status;
}
