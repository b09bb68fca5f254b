/* libyaml's errors, told as the slip that caused them where that can be seen. */
#pragma once

#include "scenario/text/reader.h"

#include <yaml.h>

/* The cause is sought from the line of `understood` on. */
void report_syntax_error(const Reader *reader, const yaml_parser_t *yaml, yaml_mark_t understood);
