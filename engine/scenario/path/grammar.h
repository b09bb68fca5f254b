/* The grammar of RFC 9535, with its rules on the types of expressions. Errors go to the scanner. */
#pragma once

#include "scenario/path/query.h"
#include "scenario/path/scanner.h"

/* Reads a list of selectors and its `]`, from after the `[`. */
Selector *grammar_read_selectors(Scanner *scanner);
/* Reads the segments that follow a `$` or an `@`; NULL if there is none. */
Segment *grammar_read_segments(Scanner *scanner);
