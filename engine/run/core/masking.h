/* Finds the values behind the names under a scenario's `secrets`. */
#pragma once

#include "run/core/state.h"

/* Masks from now on the scenario's secrets, as far as the scope or the environment has them. */
void masking_learn_secrets(Run *run, const ScenarioRun *scenario_run, const Scope *scope);
/* The same for the scenario's `vars`, with what functions made of secrets there. */
void masking_learn_from_vars(Run *run, const ScenarioRun *scenario_run);

/* A run's secrets. Until masking_end, what a template function makes of one joins them. */
Secrets *masking_begin(void);
void masking_end(Run *run);
