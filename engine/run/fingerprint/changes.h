/* Compares a fingerprint with the one that was stored with kept state. */
#pragma once

#include "run/fingerprint/fingerprint.h"

/* Names the first few changes since fingerprint_after_build gave `stored`; NULL if there is none.
 */
const char *fingerprint_changes(Arena *arena, const Value *stored, Fingerprint fingerprint);
/* Whether `stored` has an export that the fingerprint lacks, as it does before anything has run. */
bool fingerprint_awaits_exports(const Value *stored, Fingerprint fingerprint);
