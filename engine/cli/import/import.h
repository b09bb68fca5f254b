/* What the parts of `insdog import ctest` share. They turn CTest's listing into a scenario as a
 * value, and that into YAML text. */
#pragma once

#include "cli/command.h"

typedef struct Import {
    Invocation *invocation;
    const char *listing_folder; /* where CTest runs, if not in the build folder */
    TextList choosing;  /* options for the listing, such as -R, by which CTest chooses the tests */
    const char *build;  /* the build folder's absolute path */
    const char *config; /* what -C names, or NULL */
    const char *default_timeout; /* in seconds, if the project sets one; else NULL */
    const Value *tests;          /* CTest's list: mappings of name, command and properties */
    /* CTestCustom's commands, if the scenario is to run them as hooks; else NULL. */
    const Value *pre_test, *post_test;
    bool runs_at_once;   /* the scenario is for `insdog ctest`, and not for a file */
    Map *tests_by_scene; /* if not NULL, writing the scenario fills it */
} Import;
