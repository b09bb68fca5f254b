/* The values of `format` that responses are held to. */
#pragma once

#include "base/value.h"

/* True too for an unknown format, and for a kind of value that the format is not about. */
bool format_holds(const char *format, const Value *value);
