/* Finds the commands that CTest does not list because their programs do not exist yet. */
#pragma once

#include "cli/import/import.h"

/* The import's tests, with `unbuilt_command` added to each that has no command and whose program
 * could be built in time. In a file that is run later, that takes a test which waits for another.
 */
const Value *with_unbuilt_commands(const Import *import);
/* The other places where CTest would look for the program of `unbuilt_command`, from the test's
 * folder. NULL if the test has no such command. */
const Value *unbuilt_fallbacks(const Import *import, const Value *test);
