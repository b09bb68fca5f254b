/* Finds the values behind the names under a scenario's `secrets`. */
#pragma once

#include "scenario/model/model.h"
#include "step/output/secrets.h"
#include "step/variables/scope.h"

/* Masks from now on the scenario's secrets, as far as the scope or the environment has them. */
void masking_learn_secrets(Secrets *secrets, const Scenario *scenario, const Scope *scope);
/* The same for the scenario's resolved `vars`, with what functions made of secrets there. */
void masking_learn_from_vars(Secrets *secrets, const Scenario *scenario, const Scope *vars,
                             const Scope *overrides);
/* Whether masking would change the value's text. */
bool masking_changes(const Secrets *secrets, const Value *value);
