/* What the files of cleanup/ share during a run. */
#pragma once

#include "run/state.h"

struct CleanupState {
    const CleanupOptions *command; /* of `insdog cleanup`; NULL in `insdog run` */
    Debt *newest_debt;             /* heads the list of all the run's debts */
    /* The names, in any scenario, of closers that earlier runs put off or left. A scene of another
     * name needs no look into the store. */
    Map stored_closers;
    RunIds recovered; /* the dead runs that this run has dealt with */
    struct FixtureDebts *fixture_debts;
};

CleanupState *cleanup_state_new(void);
void cleanup_state_free(CleanupState *state);

/* Whether `insdog cleanup` was asked to close that owner's rows. Always true in `insdog run`. */
bool cleanup_selects(const Run *run, Owner owner);
