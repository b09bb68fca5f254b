/* Says what has changed since state was kept. */
#pragma once

#include "usage/fingerprint.h"

/* A sentence that names the first few changes. All zeroes is none. */
typedef struct Changes {
    Buffer text;
    size_t count;
} Changes;

void changes_add(Changes *changes, const char *subject, const char *what);
/* NULL if there is no change. Frees `changes`. */
const char *changes_finish(Changes *changes, Arena *arena);

/* Compares two mappings from fingerprint_with_values, of which `now` is that of `fingerprint`. */
const char *fingerprint_changes(const Fingerprint *fingerprint, const Value *then,
                                const Value *now);
/* Whether `then` has an export that `now` lacks, as it does before anything has run. */
bool fingerprint_awaits_exports(const Fingerprint *fingerprint, const Value *then,
                                const Value *now);
