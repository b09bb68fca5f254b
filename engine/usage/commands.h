/* Records a command that is about to start: each of its words as a name, and each file that a word
 * names once variables have their values. A script of the project adds its own words, and the
 * scripts that it runs in turn. No program's options are known here, bar a shell's `-c`. */
#pragma once

#include "usage/usage.h"

/* The arguments and the NAME=VALUE entries each end with NULL. `folder` is absolute. */
void usage_note_command(Usage *usage, const char *const *arguments, const char *const *environment,
                        const char *folder);
/* The same for shell text. */
void usage_note_shell_text(Usage *usage, const char *text, const char *const *environment,
                           const char *folder);

/* Whether the shell text starts anything but a few basic commands, such as `rm`, that read no
 * variable which they are not given. */
bool shell_text_may_read_environment(const char *text);
