/* Turns CTest's tests into scenes: their names, and what ties them to each other. */
#pragma once

#include "cli/import/import.h"

const Value *import_scenario(const Import *import);
