/* Turns CTest's tests into scenes: their names, and what ties them to each other. */
#pragma once

#include "cli/import/import.h"

/* Adds the scenario as YAML text. False after reporting an error. */
bool import_write_scenario(Buffer *out, const Import *import);
