/* Finds lines of a shell script whose failure `sh -e` would pass over. */
#pragma once

#include "scenario/text/reader.h"

/* Warns of each line `! command` whose status nothing uses. */
void script_check(const Reader *reader, const Value *script);
