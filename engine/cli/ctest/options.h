/* CTest's options, and what each becomes: a word for CTest's listing, or one for `insdog run`. */
#pragma once

#include "cli/command.h"

extern const OptionGroup *const ctest_option_groups[];

/* The options by which CTest chooses the tests. `numbers`, if not NULL, is a value for -I that
 * takes the place of all but the options about fixtures. */
TextList ctest_choosing_words(Invocation *invocation, const char *build, const char *numbers);
/* Adds the options of `insdog run` that stand for those given. */
bool ctest_translate_options(Invocation *invocation, const char *build, Arguments *run);
/* False after reporting a bad value, which CTest refuses too. */
bool ctest_read_repeat(Invocation *invocation, TestRepeat *repeat);
/* The seconds of --timeout if they are above 0, else NULL. */
const char *ctest_read_timeout(const Invocation *invocation);
/* Why only the real ctest can serve these arguments, or NULL. */
const char *ctest_find_unserved_argument(Invocation *invocation);
/* Shell words, each after a space, that a command which reruns a failure repeats. */
const char *ctest_rerun_options(Invocation *invocation);
/* Writes a command that runs the tests with those scenes' names, or all if `count` is 0. */
void ctest_write_rerun(Buffer *out, const char *const *names, size_t count);
/* The length of a scene's name less the `#2` that tells it from an earlier test's. */
size_t ctest_name_length(const char *scene);

/* If the arguments of `insdog run` hold a CTest option, replaces `error` with the advice and
 * returns true. */
bool ctest_advise(const Arguments *arguments, Buffer *error);
