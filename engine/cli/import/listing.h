/* Asks CTest for a build folder's tests. */
#pragma once

#include "cli/import/import.h"

#define TEST_LOG_PATH "Testing/Temporary/LastTest.log"

/* Lets CTest apply an option such as -N to the chosen tests, and print on our stdout. Returns the
 * exit status. */
int ctest_show(const Import *import, const char *action);
/* The chosen tests as CTest lists them, or NULL. It reports nothing. */
const Value *ctest_list_quietly(const Import *import);
/* Whether the build has several configurations and none is chosen. */
bool ctest_lacks_config(const Import *import);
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
