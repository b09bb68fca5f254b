#include "cli/ctest/options.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/storage.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static const OptionGroup build_options = {
    "The build",
    (const Option[]){
        {"--test-dir", .value = "FOLDER", .shapes_rerun = true,
         .help = "the build folder (default: the current one)"},
        {"--build-config", "-C", "CONFIG", .shapes_rerun = true,
         .help = "the configuration to test"},
        {0},
    },
};

static const OptionGroup choosing_options = {
    "Choosing tests",
    (const Option[]){
        {"--tests-regex", "-R", "REGEX", .help = "keep tests whose name matches"},
        {"--exclude-regex", "-E", "REGEX", .help = "drop tests whose name matches"},
        {"--label-regex", "-L", "REGEX", .help = "keep tests with a label for every -L"},
        {"--label-exclude", "-LE", "REGEX", .help = "drop tests with a label for every -LE"},
        {"--tests-information", "-I", "NUMBERS",
         .help = "START,END,STRIDE,N,... or a file of that"},
        {"--union", "-U", .help = "keep the tests of either -I or -R"},
        {0},
    },
};

static const OptionGroup fixture_exclusions = {
    "Fixtures",
    (const Option[]){
        {"--fixture-exclude-setup", "-FS", "REGEX", .shapes_rerun = true,
         .help = "add no set-up test for such fixtures"},
        {"--fixture-exclude-cleanup", "-FC", "REGEX", .shapes_rerun = true,
         .help = "add no clean-up test for such fixtures"},
        {"--fixture-exclude-any", "-FA", "REGEX", .shapes_rerun = true, .help = "add neither"},
        {0},
    },
};

static const OptionGroup testing_options = {
    "Running",
    (const Option[]){
        {"--parallel", "-j", "N", .implied = "1", .help = "run N tests at once"},
        {"--rerun-failed", .help = "run the failures of the last run that had any"},
        {"--repeat", .value = "MODE:N", .shapes_rerun = true,
         .help = "until-fail, until-pass or after-timeout"},
        {"--repeat-until-fail", .value = "N", .shapes_rerun = true,
         .help = "the same as --repeat until-fail:N"},
        {"--timeout", .value = "SECONDS", .shapes_rerun = true,
         .help = "the limit of a test that has no TIMEOUT"},
        {"--stop-on-failure", .help = "start no more tests after a failure"},
        {"--schedule-random", .help = "shuffle the tests"},
        {"--no-tests", .value = "error|ignore", .help = "whether finding no test fails"},
        {"--interactive-debug-mode", .value = "MODE",
         .help = "0 tells tests that a dashboard runs them"},
        {0},
    },
};

static const OptionGroup showing_options = {
    "Output",
    (const Option[]){
        {"--show-only", "-N", "human|json-v1", .implied = "human",
         .help = "list the tests, and run none"},
        {"--print-labels", .help = "list the labels, and run no test"},
        {"--verbose", "-V", .help = "show every test's output"},
        {"--extra-verbose", "-VV", .help = "the same"},
        {"--quiet", "-Q", .help = "show only failures and the summary"},
        {"--output-junit", .value = "FILE", .help = "write a JUnit report, from the build folder"},
        {0},
    },
};

static const OptionGroup idle_options = {
    "Accepted, with no effect",
    (const Option[]){
        {"--output-on-failure", .help = "a failure's output is always shown"},
        {"--progress", .help = "a terminal always shows progress"},
        {"--debug", .help = "CTest's own tracing"},
        {"--test-load", .value = "LEVEL", .help = "only -j limits the load"},
        {"--test-timeout", .value = "SECONDS", .help = "for --build-and-test; see --timeout"},
        {"--max-width", .value = "WIDTH", .help = "names are not cut"},
        {"--test-output-size-passed", .value = "SIZE", .help = "for dashboards"},
        {"--test-output-size-failed", .value = "SIZE", .help = "for dashboards"},
        {"--test-output-truncation", .value = "MODE", .help = "for dashboards"},
        {"--no-compress-output", .help = "for dashboards"},
        {"--http1.0", .help = "for dashboards"},
        {"--no-label-summary", .help = "there is no such summary"},
        {"--no-subproject-summary", .help = "there is no such summary"},
        {"--force-new-ctest-process", .help = "every test is a new process"},
        {0},
    },
};

/* CTest's long name, and what `insdog run` has for it. */
static const char *const equivalents[][2] = {
    {"--label-regex", "use --tag"},
    {"--label-exclude", "use --exclude-tag"},
    {"--tests-information", "use --scene or --shard"},
    {"--show-only", "use 'insdog list' or 'insdog plan'"},
    {"--print-labels", "use 'insdog list'"},
    {"--parallel", "use --jobs"},
    {"--verbose", "use -v"},
    {"--extra-verbose", "use -v"},
    {"--quiet", "use -q"},
    {"--output-on-failure", "a failure's output is always shown"},
    {"--stop-on-failure", "use --fail-fast"},
    {"--output-junit", "use --report junit=FILE"},
    {"--schedule-random", "use --random"},
    {"--repeat-until-fail", "use --repeat N --fail-fast"},
    {"--no-tests", "an empty run fails unless --allow-empty is given"},
};

static bool replace(Buffer *error, const char *word, const char *verdict, const char *advice) {
    error->length = 0;
    buffer_format(error, "'%s' %s%s", word, verdict, advice);
    return true;
}

bool ctest_advise(const Arguments *arguments, Buffer *error) {
    static const char verdict[] = "is for CTest, and 'insdog ctest' takes it";
    const char *repeat = arguments_value(arguments, "--repeat");
    if (repeat && strchr(repeat, ':'))
        return replace(error, "--repeat MODE:N", verdict,
                       "; here, use --repeat N --fail-fast, or a scene's retry");
    size_t length = 0;
    const Option *option =
        arguments->unknown ? option_find(ctest_option_groups, arguments->unknown, &length) : NULL;
    if (!option)
        return false;
    replace(error, arguments->unknown, verdict, "");
    for (size_t i = 0; i < COUNT_OF(equivalents); i++)
        if (text_equal(equivalents[i][0], option->name))
            buffer_format(error, "; here, %s", equivalents[i][1]);
    return true;
}

const OptionGroup *const ctest_option_groups[] = {
    &build_options,   &choosing_options, &fixture_exclusions,
    &testing_options, &showing_options,  &idle_options,
    &store_options,   &general_options,  NULL};

static bool is_in(const OptionGroup *group, const Option *wanted) {
    for (const Option *option = group->options; option->name; option++)
        if (option == wanted)
            return true;
    return false;
}

TextList ctest_choosing_words(Invocation *invocation, const char *build, const char *numbers) {
    const char **words =
        ARENA_ARRAY(&invocation->arena, const char *, 2 * invocation->arguments.options.count + 2);
    size_t count = 0;
    if (numbers) {
        words[count++] = "-I";
        words[count++] = numbers;
    }
    for (size_t i = 0; i < invocation->arguments.options.count; i++) {
        Given given = invocation->arguments.options.items[i];
        if (!is_in(&fixture_exclusions, given.option) &&
            (numbers || !is_in(&choosing_options, given.option)))
            continue;
        words[count++] = given.option->short_name;
        if (!given.value)
            continue;
        const char *file = path_join(&invocation->arena, build, given.value);
        bool is_file =
            text_equal(given.option->short_name, "-I") && *given.value && access(file, F_OK) == 0;
        words[count++] = is_file ? file : given.value;
    }
    return (TextList){words, count};
}

/* To CTest, a level that is empty or 0 means 1. */
static const char *read_level(const Arguments *arguments) {
    const char *level = arguments_value(arguments, "--parallel");
    level = level ? level : getenv("CTEST_PARALLEL_LEVEL");
    return level && strtol(level, NULL, 10) > 1 ? level : NULL;
}

bool ctest_translate_options(Invocation *invocation, const char *build, Arguments *run) {
    static const char *const flags[][2] = {{"--stop-on-failure", "--fail-fast"},
                                           {"--schedule-random", "--random"},
                                           {"--verbose", "-v"},
                                           {"--extra-verbose", "-v"},
                                           {"--quiet", "-q"}};
    Arena *arena = &invocation->arena;
    const char *level = read_level(&invocation->arguments);
    const char *junit = command_value(invocation, "--output-junit");
    const char *store = command_value(invocation, "--state-dir");
    VEC(const char *) words = {0};
    VEC_PUSH(words, "--allow-empty"); /* CTest passes a run whose tests all skip */
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (command_has(invocation, flags[i][0]))
            VEC_PUSH(words, flags[i][1]);
    if (level)
        VEC_PUSH(words, arena_format(arena, "--jobs=%ld", strtol(level, NULL, 10)));
    if (junit && *junit)
        VEC_PUSH(words, arena_format(arena, "--report=junit=%s", path_join(arena, build, junit)));
    if (store)
        VEC_PUSH(words, arena_format(arena, "--state-dir=%s", store));
    Buffer error = {0};
    bool is_parsed =
        arguments_parse(run, run_command.groups, (TextList){words.items, words.count}, &error);
    VEC_FREE(words);
    return is_parsed || command_fail(invocation, "%s", buffer_finish(&error, arena));
}

bool ctest_read_repeat(Invocation *invocation, TestRepeat *repeat) {
    static const char *const modes[] = {[REPEAT_UNTIL_FAIL] = "until-fail:",
                                        [REPEAT_UNTIL_PASS] = "until-pass:",
                                        [REPEAT_AFTER_TIMEOUT] = "after-timeout:"};
    TextList given = command_values(invocation, "--repeat");
    size_t old_style = command_values(invocation, "--repeat-until-fail").count;
    if (given.count + old_style > 1)
        return command_fail(invocation, "give at most one --repeat option");
    if (!given.count) {
        repeat->mode = old_style ? REPEAT_UNTIL_FAIL : REPEAT_NEVER;
        return command_read_count(invocation, "--repeat-until-fail", &repeat->tries);
    }
    for (size_t mode = REPEAT_UNTIL_FAIL; mode < COUNT_OF(modes); mode++) {
        if (!text_starts_with(given.items[0], modes[mode]))
            continue;
        const Value *count = value_text(&invocation->arena, given.items[0] + strlen(modes[mode]));
        int64_t tries = 0;
        if (value_to_integer(count, &tries) && tries >= 0 && tries <= INT32_MAX) {
            *repeat = (TestRepeat){(RepeatMode)mode, tries ? (int32_t)tries : 1};
            return true;
        }
    }
    return command_fail(invocation,
                        "--repeat takes until-fail:N, until-pass:N or after-timeout:N, not '%s'",
                        given.items[0]);
}

const char *ctest_read_timeout(const Invocation *invocation) {
    const char *given = command_value(invocation, "--timeout");
    return given && strtod(given, NULL) > 0 ? given : NULL;
}

const char *ctest_find_unserved_argument(Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    for (size_t i = 0; i < arguments->paths.count; i++)
        if (!text_equal(arguments->paths.items[i], ".")) /* CTest ignores it */
            return arena_format(&invocation->arena, "'%s' is no option", arguments->paths.items[i]);
    const char *timeout = command_value(invocation, "--timeout");
    char *end = NULL;
    if (timeout && (isnan(strtod(timeout, &end)) || *end))
        return "--timeout is not a number of seconds";
    const char *tries = command_value(invocation, "--repeat-until-fail");
    return tries && strtol(tries, NULL, 10) < 1 ? "--repeat-until-fail is not above 0" : NULL;
}

const char *ctest_rerun_options(Invocation *invocation) {
    Buffer words = {0};
    for (size_t i = 0; i < invocation->arguments.options.count; i++) {
        Given given = invocation->arguments.options.items[i];
        if (!given.option->shapes_rerun)
            continue;
        buffer_format(&words, " %s ",
                      given.option->short_name ? given.option->short_name : given.option->name);
        text_write_shell_word(&words, given.value);
    }
    return buffer_finish(&words, &invocation->arena);
}

size_t ctest_name_length(const char *scene) {
    const char *mark = strrchr(scene, '#');
    bool is_numbered = mark && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")];
    return is_numbered ? (size_t)(mark - scene) : strlen(scene);
}

void ctest_write_rerun(Buffer *out, const char *const *names, size_t count) {
    Buffer pattern = {0};
    for (size_t i = 0; i < count; i++) {
        size_t length = ctest_name_length(names[i]);
        buffer_add_text(&pattern, i ? "|^" : "^");
        for (size_t at = 0; at < length; at++)
            buffer_format(&pattern, "%s%c", strchr("\\^$.[]|()?*+", names[i][at]) ? "\\" : "",
                          names[i][at]);
        /* A test's own name may end like that of a numbered scene. */
        if (names[i][length])
            buffer_format(&pattern, "(%s)?", names[i] + length);
        buffer_add_char(&pattern, '$');
    }
    buffer_add_text(out, count ? "insdog ctest -R " : "insdog ctest");
    if (count)
        text_write_shell_word(out, buffer_text(&pattern));
    buffer_free(&pattern);
}
