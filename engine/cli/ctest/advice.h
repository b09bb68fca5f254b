/* Explains CTest options that a command does not take. */
#pragma once

#include "cli/command.h"

/* If the arguments hold such an option, replaces `error` with the advice and returns true. */
bool ctest_advise(const Command *command, const Arguments *arguments, Buffer *error);
