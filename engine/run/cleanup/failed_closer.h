/* The rules for a stored closer that fails, or has failed. */
#pragma once

#include "run/cleanup/debt.h"

/* Why a restored debt's closer may fail through no fault of its own, or NULL: a service that it
 * stood on has died, as after a reboot, its folder is gone, or the store was restored since. */
const char *closer_find_excuse(Run *run, const Debt *debt);

/* Gives the row of a failed closer that closer as it is now written, if its file still has it. The
 * row keeps its variables. */
void closer_update_from_file(Run *run, DebtRow *row);
