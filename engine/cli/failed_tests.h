/* The filter behind --rerun-failed. */
#pragma once

#include "cli/command.h"

/* All zeroes is empty. */
typedef struct FailedTests {
    Map by_test;
    Buffer key;
} FailedTests;

/* False after reporting a store that cannot be read. */
bool failed_tests_read(Invocation *invocation, FailedTests *failed);
/* Whether the test's latest result is a failure; `context` is the FailedTests. */
bool failed_tests_have(void *context, const Scenario *scenario, const Scene *scene);
/* If --rerun-failed was given, reads the failures and lends them to the selection. False after
 * reporting a store that cannot be read. */
bool failed_tests_select(Invocation *invocation, FailedTests *failed, Selection *selection);
void failed_tests_free(FailedTests *failed);
