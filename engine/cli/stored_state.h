/* What the store holds for the scenarios named on the command line: the part that state and cleanup
 * share. */
#pragma once

#include "cli/command.h"

#include <sys/types.h>

#define SCENARIOS_HELP                                                                             \
    "A SCENARIO is a scenario's name, or the path of a file or folder, which need not\n"           \
    "exist any more. The default is all.\n"

extern const OptionGroup scenario_options;

typedef struct Wanted {
    const char *word;
    const char *path; /* the word as a real path */
    bool was_found;
} Wanted;

typedef struct HeldState {
    KeptRow row;
    pid_t user; /* a live run that relies on it or builds it, or 0 */
} HeldState;

typedef struct HeldDebt {
    DebtRow row;
    int64_t folders;
    bool is_live; /* a live run owes it, or uses the state that it was put off with */
} HeldDebt;

/* Lists are oldest first. */
typedef struct Holdings {
    Store *store; /* NULL if there is none */
    VEC(Wanted) wanted;
    VEC(HeldState) kept;
    VEC(HeldDebt) debts;
} Holdings;

/* Reads the store, creating nothing, and calls `use` if that worked. Returns the exit status. */
int holdings_use(Invocation *call, int (*use)(Invocation *call, Holdings *holdings));
/* Whether the command line asks for that owner; `context` is the Holdings. */
bool holdings_select(void *context, Owner owner);
/* Starts a JSON object with the owner's scenario, file and scene. */
ValueVec owner_entries(Arena *arena, Owner owner);
