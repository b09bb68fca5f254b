/* What the store holds for the scenarios named on the command line: the part that state and cleanup
 * share. */
#pragma once

#include "cli/command.h"

#include <sys/types.h>

#define SCENARIOS_HELP                                                                             \
    "A SCENARIO is a scenario's name, or the path of a file or folder, which need not\n"           \
    "exist any more. A file covers the shared state that it includes. The default is\n"            \
    "all.\n"

extern const OptionGroup scenario_options;

typedef struct Wanted {
    const char *word;
    const char *path; /* the word as a real path */
    Map included;     /* the owners of the shared state that it includes, by instance_key */
    bool was_found;
} Wanted;

typedef struct StoredKept {
    KeptRow row;
    pid_t user; /* a live run that relies on it or builds it, or 0 */
} StoredKept;

typedef struct StoredDebt {
    DebtRow row;
    int64_t folders;
    bool is_live; /* a live run owes it, or uses the state that it was put off with */
} StoredDebt;

/* Lists are oldest first. */
typedef struct StoredState {
    Store *store; /* NULL if there is none */
    VEC(Wanted) wanted;
    VEC(StoredKept) kept;
    VEC(StoredDebt) debts;
} StoredState;

/* Reads the store, creating nothing, and calls `use` if that worked. Returns the exit status. */
int stored_state_use(Invocation *invocation,
                     int (*use)(Invocation *invocation, StoredState *stored));
/* Whether the command line asks for that owner; `context` is the StoredState. */
bool stored_state_selects(void *context, Owner owner);
/* Starts a JSON object with the owner's scenario, file and scene. */
ValueVec owner_entries(Arena *arena, Owner owner);
