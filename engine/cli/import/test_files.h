/* Tells, without running CTest, that a build's tests cannot have changed. */
#pragma once

#include "cli/import/import.h"

/* A digest of every file that CTest reads to list the tests. NULL if one of them does more than
 * CMake's generated files do, since its tests could then depend on anything. */
const char *test_files_digest(const Import *import);
