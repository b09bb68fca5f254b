#include "cli/ctest/advice.h"

#include "base/text.h"
#include "cli/ctest/options.h"

#include <string.h>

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

/* What starts the options that `insdog ctest` refuses. */
static const char *const refused[] = {"--preset",
                                      "--list-presets",
                                      "-F",
                                      "-O",
                                      "--output-log",
                                      "-D",
                                      "--dashboard",
                                      "-M",
                                      "--test-model",
                                      "-T",
                                      "--test-action",
                                      "--group",
                                      "--track",
                                      "-S",
                                      "--script",
                                      "-A",
                                      "--add-notes",
                                      "--resource-spec-file",
                                      "--build-",
                                      "--test-command",
                                      "--test-timeout",
                                      "--tomorrow-tag",
                                      "--overwrite",
                                      "--extra-submit",
                                      "--submit-index",
                                      "--stop-time"};

static bool replace(Buffer *error, const char *word, const char *verdict, const char *advice) {
    error->length = 0;
    buffer_format(error, "'%s' %s%s", word, verdict, advice);
    return true;
}

static bool advise_run(const Arguments *arguments, Buffer *error) {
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

bool ctest_advise(const Command *command, const Arguments *arguments, Buffer *error) {
    if (command == &run_command)
        return advise_run(arguments, error);
    for (size_t i = 0; command == &ctest_command && arguments->unknown && i < COUNT_OF(refused);
         i++)
        if (text_starts_with(arguments->unknown, refused[i]))
            return replace(error, arguments->unknown, "is a CTest option that is not supported",
                           "; run ctest itself for it");
    return false;
}
