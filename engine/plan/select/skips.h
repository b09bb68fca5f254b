/* Finds what `disabled` skips, so that set-up needed only by skipped tests is left out.
 *
 *     scenes:
 *       pay: {run: a, disabled: no sandbox}
 *       refund: {run: b, depends_on: pay}
 *
 * Both scenes are skipped, and the reason given for refund names pay. */
#pragma once

#include "plan/draft.h"

/* Fills Draft.skip and Draft.skips. Call this first for the scenarios that the draft depends on. */
void draft_find_skips(Draft *draft);
