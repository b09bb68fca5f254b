/* The first two lines of an imported file: they mark it, and tell whether its build has moved on.
 */
#pragma once

#include "cli/import/import.h"

bool heading_marks(const char *text);
/* `files` is test_files_digest from before the tests were listed. */
void heading_write(Buffer *out, const Import *import, const char *files);
/* False, after reporting an error, if the suite has an imported file whose build now has other
 * tests. */
bool imports_are_current(Invocation *invocation, const Suite *suite);

/* A digest of every file that CTest reads to list the tests. NULL if one of them does more than
 * CMake's generated files do, since its tests could then depend on anything. */
const char *test_files_digest(const Import *import);
