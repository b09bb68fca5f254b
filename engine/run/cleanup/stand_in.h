/* A planned run of a scene that is also a closer stands in for the closer, and pays its debt. */
#pragma once

#include "run/open/debt.h"

/* The newest debt whose closer `node` would stand in for, or NULL. */
Debt *debt_find_for_stand_in(const Run *run, const Node *node);
/* Counts the node's outcome for that debt, and for the debts that the node cannot tell from it. */
void debt_pay_by_stand_in(Run *run, const Node *node, const Outcome *outcome);
