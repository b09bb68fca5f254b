/* Tells an observed build's inputs from its outputs. */
#pragma once

#include "usage/facts.h"
#include "usage/observer/sightings.h"

typedef struct Finding {
    FactKind kind;
    const Sighting *sighting;
    bool is_outdated; /* the build did not see it as it is now */
} Finding;

typedef VEC(Finding) Findings;

/* The paths that the scene's last build found to be outputs, and to be replaced. */
typedef struct Past {
    Map outputs, replaced;
} Past;

/* A path may have several findings. Follow it with VEC_FREE. */
Findings findings_of(Sightings *seen, const Past *past);
/* Whether an input has changed since the build saw it. Ask after taking its state, so that no
 * change falls between the two. */
bool finding_is_outdated(const Finding *finding);
