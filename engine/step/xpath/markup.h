/* What can be told of XML or HTML before it is parsed. */
#pragma once

#include "base/arena.h"

#include <stdbool.h>

/* The name of the first tag after any comments, such as "p" or "!DOCTYPE"; "" if text is first. */
const char *markup_first_tag(Arena *arena, const char *markup);
/* What follows the comments and spaces at the start. */
const char *markup_pass_comments(const char *markup);
/* Decodes HTML that is not UTF-8 by its <meta> charset, or else as windows-1252. */
const char *markup_to_utf8(Arena *arena, const char *html);
