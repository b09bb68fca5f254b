/* YAML's tags. Only the standard ones are known, and only `!!str` and `!` change a value. */
#pragma once

#include "scenario/text/reader.h"

#include <yaml.h>

/* Reports an unknown tag. Here and below, `tag` is NULL if there is none. */
void tags_check(const Reader *reader, const Value *place, const char *tag);
/* An unquoted scalar that is tagged as text counts as quoted. */
ValueStyle tags_scalar_style(yaml_scalar_style_t style, const char *tag);
/* False, after an error, if the source has too many %TAG directives to be parsed. */
bool tags_check_directives(const Reader *reader);
