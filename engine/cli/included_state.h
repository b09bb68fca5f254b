/* The shared state that scenario files include. Its rows bear the key of the file that defines it,
 * so only loading the includer tells which they are. */
#pragma once

#include "cli/command.h"

/* All zeroes is empty. */
typedef struct IncludedState {
    Map owners; /* its keys live in the call's arena */
} IncludedState;

/* Loads a file or a folder. A path that is gone includes nothing; nor does one that does not load,
 * which gets a note. */
IncludedState included_state_read(Invocation *call, const char *path);
bool included_state_has(const IncludedState *included, Owner owner);
void included_state_free(IncludedState *included);
