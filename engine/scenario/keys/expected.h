/* Checks what `expect` says of one path: a value, or matchers with their operands. */
#pragma once

#include "scenario/text/reader.h"

/* What is known of the actual value when the file is read. */
typedef enum { ACTUAL_UNKNOWN, ACTUAL_SCALAR, ACTUAL_TEXT } ActualKind;

void expected_check(const Reader *reader, const Value *expected, ActualKind actual);
