/* Rules between scenes: who may name a `when` scene, and who provides a fixture. */
#pragma once

#include "scenario/load/loader.h"

/* Every scenario must be defined first. */
void rules_check(const Loader *loader, const LoadingScenario *loading);

/* Every scenario must be defined first. */
void cycles_check(const Loader *loader);
