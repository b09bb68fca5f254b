/* Checks the keys that only `run` takes: its files, and `timeout_after_match`. */
#pragma once

#include "scenario/model/key.h"
#include "scenario/text/reader.h"

extern const KeyTable timeout_after_match_keys;

/* `entries` are those of a step's keys. */
void run_options_check(const Reader *reader, const Entry *entries, ActKind kind);
