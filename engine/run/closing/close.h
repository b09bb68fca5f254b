/* Pays debts: the closer first, then the services. */
#pragma once

#include "run/open/debt.h"

/* Calls a frame that pays what is still open of the debt, whatever list it is on. */
Flow debt_pay(Task *task, Debt *debt, Stage stage, const Scope *extra);
/* Calls a frame that pays the list's debts, the newest first, and empties the list. `extra` (may be
 * NULL) holds further variables for the closers. */
Flow debts_close(Task *task, DebtList *list, Stage stage, const Scope *extra);
/* Calls a frame that releases the debt's resources that are newer than `down_to` (NULL for all). */
Flow debt_release(Task *task, Debt *debt, const Resource *down_to);
