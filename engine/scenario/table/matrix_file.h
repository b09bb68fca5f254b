/* The file that a scene's `matrix` names. */
#pragma once

#include "scenario/text/reader.h"

/* Whether the value is a path whose extension is that of a format for rows. */
bool matrix_names_file(const Value *matrix);
/* The source's rows or axes, unchecked, in the format that `name` tells. NULL after reporting an
 * error. */
const Value *matrix_file_parse(const Reader *reader, const char *name);
