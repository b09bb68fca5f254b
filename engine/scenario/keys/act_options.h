/* Checks what a step gives a plugin's act against what that declares. */
#pragma once

#include "scenario/text/reader.h"

/* Returns a mapping with shorthands written out and keys spelt as declared. Sets `*opens` if an
 * option that is given has INSDOG_OPENS. */
const Value *act_options_read(const Reader *reader, const Act *act, Entry entry, bool *opens);
/* The same for options that are yet to be merged: any may be missing or null. */
const Value *act_options_read_some(const Reader *reader, const Act *act, Entry entry);

/* Set by `check`. A run leaves an unknown scheme to its step, which may never start. */
extern bool act_options_check_schemes;
