/* Finds the faults of an XPath that need no document. */
#pragma once

#include "scenario/text/reader.h"

/* Only warns, since a file whose broken query is never reached still runs. Loads libxml2. */
void xpath_lint(const Reader *reader, const Value *path);
