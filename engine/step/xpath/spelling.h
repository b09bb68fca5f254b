/* Fits the names in an expression to a document. */
#pragma once

#include "base/arena.h"
#include "step/xpath/libxml.h"

/* Compares names as they are written where XPath 1.0 would miss them: an element in a default
 * namespace, and any name with a colon in HTML. */
const char *spelling_exact(Arena *arena, const char *text, const xmlDoc *document);
/* The same, but a name that the document lacks, or with `is_for_all` any name, also matches with a
 * prefix or in another letter case. NULL if the document has no such name; else `hint` names one.
 */
const char *spelling_loose(Arena *arena, const char *text, const xmlDoc *document, bool is_for_all,
                           const char **hint);
