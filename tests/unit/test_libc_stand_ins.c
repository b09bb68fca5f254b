/* What stands in for glibc's extensions agrees with them, wherever they exist. */
#include "process/status.h"
#include "usage/braces.h"

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

static void statuses_and_signals(void **state) {
    (void)state;
    for (int code = 0; code < 256; code++) {
        assert_true(WIFEXITED(status_of_exit(code)));
        assert_int_equal(WEXITSTATUS(status_of_exit(code)), code);
    }
    assert_string_equal(signal_name(SIGSEGV), "SEGV");
    assert_null(signal_name(-1));
    assert_null(signal_name(SIGRTMIN));
    assert_null(signal_name(NSIG));
#if defined __GLIBC__ && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 232
    for (int number = 1; number < NSIG; number++)
        if (sigabbrev_np(number))
            assert_string_equal(signal_name(number), sigabbrev_np(number));
#endif
}

/* Returns the number of matches. */
static size_t match(const char *pattern) {
    glob_t ours = {0};
    braces_glob(pattern, &ours);
    size_t count = ours.gl_pathc;
#ifdef GLOB_BRACE
    glob_t theirs = {0};
    glob(pattern, GLOB_BRACE | GLOB_NOSORT, NULL, &theirs);
    if (count != theirs.gl_pathc)
        fail_msg("%s has %zu matches, not %zu", pattern, count, theirs.gl_pathc);
    for (size_t i = 0; i < count; i++)
        assert_string_equal(ours.gl_pathv[i], theirs.gl_pathv[i]);
    globfree(&theirs);
#endif
    globfree(&ours);
    return count;
}

static void braces(void **state) {
    (void)state;
    static const char *const names[] = {"a", "b", "ab", "{a", "a}", "{}", "a,b", "a/a", "a/b"};
    enum { NAME_COUNT = sizeof names / sizeof *names, ROUNDS = 5000, LONGEST = 9 };
    char folder[] = "/tmp/insdog-braces-XXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    for (size_t i = 0; i < NAME_COUNT; i++)
        assert_int_equal(mkdir(names[i], 0700), 0);
    assert_int_equal(match("{a,none,b}"), 2);
    assert_int_equal(match("{a{,b},a/{a,b}}"), 4);
    assert_int_equal(match("{a"), 1);
    assert_int_equal(match("{a\\,b}"), 1);
    static const char *const pieces[] = {"a", "b", "{", "{", "}", "}", ",", "*", "\\", "*/a"};
    uint32_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        char pattern[3 * LONGEST + 1] = "";
        char *end = pattern;
        for (int i = 0; i <= round % LONGEST; i++) {
            seed = seed * 1664525U + 1013904223U;
            end = stpcpy(end, pieces[(seed >> 16) % (sizeof pieces / sizeof *pieces)]);
        }
        match(pattern);
    }
    for (size_t i = NAME_COUNT; i--;)
        assert_int_equal(rmdir(names[i]), 0);
    assert_int_equal(rmdir(folder), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(statuses_and_signals),
                                       cmocka_unit_test(braces)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
