/* What the completion scripts in engine/packaging ask the program:
 *
 *     insdog __complete POSITION TYPED WORD...
 *
 * The WORDs are those after the program's name, unquoted. The cursor is in the one at POSITION,
 * from 1, and TYPED is the part of it before the cursor. The answer's first line says which paths
 * fit: `files`, `folders` or `none`. The second is the start of TYPED that stays, such as `--tag=`.
 * Each further line is something that may follow that, perhaps with a tab and a description. */
#pragma once

#include "cli/command.h"

#define COMPLETE_COMMAND "__complete"

/* `commands` ends with NULL. Returns the exit status. */
int complete_main(Invocation *invocation, const Command *const *commands);
