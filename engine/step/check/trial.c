#include "step/check/trial.h"

Verdict undecided(Trial *trial, const Target *target, const char *problem) {
    trial->fault->message = arena_format(trial->arena, "%s: %s", target->path, problem);
    return UNDECIDED;
}

Verdict needs_kind(Trial *trial, const Target *target, const char *kind) {
    return undecided(trial, target,
                     arena_format(trial->arena, "'%s' needs %s", trial->fault->relation, kind));
}

Verdict fails_because(Trial *trial, const Target *target, const char *reason) {
    trial->fault->message = arena_format(trial->arena, "%s: %s", target->path, reason);
    return FAILS;
}
