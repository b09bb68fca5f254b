/* The real ctest, which lists the tests and takes over what `insdog ctest` cannot serve. */
#pragma once

#include "cli/command.h"

/* The first ctest in PATH that is not insdog under that name or behind a script; NULL if none. */
const char *ctest_find_real(Arena *arena);
/* Whether ctest_find_real started this process, which must then fail and do nothing else. */
bool ctest_is_probed(void);
/* Says why, and becomes the real ctest with the command line as it was typed. It returns, with an
 * exit status, only after reporting that it cannot. */
int ctest_hand_over(Invocation *invocation, const char *cause);
