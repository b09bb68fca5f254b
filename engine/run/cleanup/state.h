/* What the files of cleanup/ share during a run. */
#pragma once

#include "run/core/state.h"

struct CleanupState {
    const CleanupOptions *command; /* of `insdog cleanup`; NULL in `insdog run` */
    Debt *newest_debt;             /* heads the list of all the run's debts */
    /* Indices of the debts that this run has opened; see debt_index_find. */
    Map by_instance; /* by instance_key */
    Map by_closer;   /* by the name of the scene under `closed_by` */
    Map in_chains;   /* those opened within a chain, by the name of the scene whose steps ran */
    bool has_met_services; /* so an instance may stand on one */
    RunIds recovered;      /* the dead runs that this run has dealt with */
    struct FixtureDebts *fixture_debts;
};

CleanupState *cleanup_state_new(void);
void cleanup_state_free(CleanupState *state);

/* Whether `insdog cleanup` was asked to close that owner's rows. Always true in `insdog run`. */
bool cleanup_selects(const Run *run, Owner owner);
