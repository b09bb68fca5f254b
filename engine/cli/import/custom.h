/* A build's CTestCustom file. CTest runs its pre- and post-test commands even when it only lists,
 * so such a build is listed from a scratch folder whose CTestCustom has just the ignore list. */
#pragma once

#include "cli/import/import.h"

typedef enum { CUSTOM_PRE_TEST, CUSTOM_POST_TEST } CustomCommands;

/* Sets `listing_folder` if the build has the file. False after reporting an error. Either way the
 * caller ends with ctest_custom_close. */
bool ctest_custom_open(Import *import);
/* Runs the commands in the build folder, up to the first that fails, which it reports. */
bool ctest_custom_run(const Import *import, CustomCommands which);
void ctest_custom_close(Import *import);

/* Lists the tests as import_list_tests does, without running those commands, and gives the import
 * the commands instead. */
bool ctest_custom_list_tests(Import *import);
