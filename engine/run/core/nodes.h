/* What a listed hook hands on of its dependencies' exports. These are fallbacks: a scene sees one
 * only if nothing else gives that name a value, and kept state depends on one only by using it. */
#pragma once

#include "run/core/state.h"

/* Notes what a before_all hook has inherited. The scenario's beginning hands that on. */
void hook_needs_note(Run *run, ScenarioRun *scenario_run, const Scope *inherited);

/* `visible` and the fallbacks for `scene`: those of the before_all hooks, and above them
 * `of_each_hooks`, which the before_each hooks of its unit have inherited. */
const Scope *hook_needs_fill(Run *run, const ScenarioRun *scenario_run, const Scene *scene,
                             const Scope *of_each_hooks, const Scope *visible);
