/* Rules between scenes: who may name a `when` scene, who provides a fixture, and that nothing
 * forms a cycle. */
#pragma once

#include "scenario/load/loader.h"

/* Every scenario must be defined first. */
void rules_check(const Loader *loader, const LoadingScenario *loading);

/* Finds cycles among scenes and among scenarios, and chains nested too deeply. Every scenario must
 * be defined first. */
void cycles_check(const Loader *loader);
