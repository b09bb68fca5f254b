/* The man page, made from the tables of commands and options when the program is built. */
#pragma once

#include "cli/command.h"

#define MANUAL_COMMAND "__manual"

/* `commands` ends with NULL. */
void manual_write(Buffer *out, const Command *const *commands);
