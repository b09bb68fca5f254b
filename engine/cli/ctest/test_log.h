/* CTest's LastTest.log, which CI jobs print. */
#pragma once

#include "cli/import/import.h"

/* Replaces the log with that of a run of the `chosen` tests, and warns on failure. `all` lists
 * every test of the build, since the log holds their numbers. */
void test_log_write(const Import *chosen, const Value *all, const RunRecord *run,
                    const SceneRecord *const *scenes, size_t count);
