/* Checks the shapes of `expect`, `skip_if` and `capture`. */
#pragma once

#include "scenario/model/key.h"
#include "scenario/text/reader.h"

extern const KeyTable matcher_keys, capture_keys;

/* Which results a step's paths may start at. */
typedef struct ResultSet {
    enum { RESULTS_OF_RUN, RESULTS_OF_MERGED_RUN, RESULTS_OF_START, RESULTS_OF_PLUGIN } kind;
    const Act *act; /* a plugin's; NULL if it is not known */
} ResultSet;

/* Each returns the entry's mapping, or NULL. */
const Value *expect_read(const Reader *reader, Entry entry, ResultSet set);
const Value *capture_read(const Reader *reader, Entry entry, ResultSet set);
void skip_if_check(const Reader *reader, Entry entry, ResultSet set);
void regex_check(const Reader *reader, Entry entry);

/* If set, it is given each xpath[...] that is read. Only `check` sets it, as it loads libxml2. */
extern void (*expect_xpath_checker)(const Reader *reader, const Value *path);
