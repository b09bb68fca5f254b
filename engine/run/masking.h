/* Finds the values behind the names under a scenario's `secrets`. */
#pragma once

#include "run/state.h"

/* Masks from now on the scenario's secrets, as far as the scope or the environment has them. */
void masking_learn_secrets(Run *run, const ScenarioRun *scenario_run, const Scope *scope);
