/* The rules for a stored closer that fails, or has failed. */
#pragma once

#include "run/core/state.h"

/* Why a restored debt's closer may fail through no fault of its own, or NULL: a service that it
 * stood on has died, as after a reboot, its folder is gone, or the store was restored since. */
const char *closer_find_excuse(Run *run, const Debt *debt);

/* Gives the row of a failed closer that closer as it is now written, if its file still has it. The
 * row keeps its variables. */
void closer_update_from_file(Run *run, DebtRow *row);

/* Whether the restored debt's scenario file is gone from its folder, as on another branch. */
bool closer_may_await_file(Run *run, const Debt *debt);
/* Warns that such a closer has failed, and leaves its debt for the run that finds the file back. */
void closer_put_off(Run *run, Debt *debt, const Outcome *outcome);
/* Whether the row was left so. */
static inline bool row_awaits_file(const DebtRow *row) {
    return row->state == DEBT_LEFT && row->reason;
}
/* Whether the file of the scenario that opened the row's instance is gone. */
bool row_file_is_gone(Arena *arena, const DebtRow *row);
