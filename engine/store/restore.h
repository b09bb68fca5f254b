/* Notices that a store was restored from an archive or a cache, or is opened on another machine.
 *
 * What its rows describe may then be gone, or never have been here. A store records the birth of
 * its database file, which no archive carries, and the machine's id. Neither changes with a reboot,
 * a remount or the restart of a container. */
#pragma once

#include "store/ledger.h"

/* Spoils the kept state of such a store, and marks its debts. The store must have its location. */
bool restore_settle(Store *store);
/* If the debt is from before the store was restored, a clause that says so; else NULL. */
const char *restore_cause_of_debt(Store *store, Arena *arena, const DebtRow *debt);
