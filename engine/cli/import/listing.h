/* Asks CTest for a build folder's tests. */
#pragma once

#include "cli/import/import.h"

/* The words, ended by NULL, that make CTest apply an option such as -N to the chosen tests. */
const char *const *ctest_command_line(const Import *import, const char *action);
/* Sets `tests` and `default_timeout`. False after reporting an error. Beside what CTest lists, a
 * test may have `defined_at`, the FILE:LINE of its add_test, and `unbuilt_command`, if its program
 * does not exist yet. */
bool import_list_tests(Import *import);
/* A test's command, whether or not its program is built; NULL if it is not known. */
const Value *ctest_test_command(const Value *test);
/* A test's property, or NULL. */
const Value *ctest_property(const Value *test, const char *name);
const char *ctest_property_text(const Value *test, const char *name);
bool ctest_property_is_on(const Value *test, const char *name);
/* A property that is a list of texts; an empty list if the test lacks it. */
NameList ctest_property_list(const Value *test, const char *name);
