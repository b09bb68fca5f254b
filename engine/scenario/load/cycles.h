/* Finds cycles among scenes and among scenarios, and chains nested too deeply. */
#pragma once

#include "scenario/load/loader.h"

/* Every scenario must be defined first. */
void cycles_check(const Loader *loader);
