/* Builds the tree that a browser would, with libgumbo, as a document of libxml2. */
#pragma once

#include "base/value.h"
#include "step/xpath/libxml.h"

/* The tree follows the source in the few places where `query` asks for what only the source has;
 * docs/reference/xpath.md lists them. Gives NULL, with words that complete "stdout ..." in
 * `problem`. */
xmlDoc *html_parse(Arena *arena, const char *markup, const char *query, const char **problem);
