/* The system calls that reach files by name: the filter that traps them, and what each means. */
#pragma once

#include "process/trap.h"
#include "usage/observer/sightings.h"

/* Gives the trap its filter. Returns false on a processor whose calls are not known here. */
bool calls_make_filter(Arena *arena, Trap *trap);
/* Notes a call that waits. Returns the errno value that it must fail with, or 0 to let it go on. */
int calls_note(Sightings *seen, const TrappedCall *call);
