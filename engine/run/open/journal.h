/* Debts in the store: written as they change, and read back by a later run. */
#pragma once

#include "run/open/debt.h"

/* Commits the debt as it now is, or drops its row if nothing is left of it. A failure is the
 * store's error; the debt is still paid. */
void journal_write(Run *run, Debt *debt);
/* The same, in a new row, so that a recovery pays the debt before all that are journaled by now. */
void journal_write_as_newest(Run *run, Debt *debt);
/* Makes the row a debt of this run, and adds the debt to `list` unless `list` is NULL. Returns
 * NULL, after a warning, if the row is damaged. */
Debt *journal_restore(Run *run, const DebtRow *row, DebtList *list);
/* The row's services and folders, the newest first. */
Resource *journal_resources(Arena *arena, const DebtRow *row);
/* Whether the value holds a secret, in any form. */
bool journal_is_secret(const Run *run, const Value *value);
