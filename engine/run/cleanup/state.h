/* What the files of cleanup/ share during a run. */
#pragma once

#include "run/state.h"

struct CleanupState {
    const CleanupOptions *command; /* of `insdog cleanup`; NULL in `insdog run` */
    Debt *newest_debt;             /* heads the list of all the run's debts */
    Map by_instance;               /* the newest debt that this run has opened, by instance_key */
    bool has_met_services;         /* so an instance may stand on one */
    RunIds recovered;              /* the dead runs that this run has dealt with */
    struct FixtureDebts *fixture_debts;
};

CleanupState *cleanup_state_new(void);
void cleanup_state_free(CleanupState *state);

/* Whether `insdog cleanup` was asked to close that owner's rows. Always true in `insdog run`. */
bool cleanup_selects(const Run *run, Owner owner);
