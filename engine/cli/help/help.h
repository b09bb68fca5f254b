/* Help and the man page, made from the tables of commands and options. */
#pragma once

#include "cli/command.h"

/* `commands` ends with NULL. */
void help_write_overview(Buffer *out, const Command *const *commands);
void help_write_command(Buffer *out, const Command *command);

#define MANUAL_COMMAND "__manual"

/* The build calls it through that command. `commands` ends with NULL. */
void manual_write(Buffer *out, const Command *const *commands);
