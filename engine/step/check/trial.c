#include "step/check/trial.h"

Verdict undecided(Trial *trial, const Target *target, const char *problem) {
    trial->fault->message = arena_format(trial->arena, "%s: %s", target->path, problem);
    return UNDECIDED;
}

Verdict needs_kind(Trial *trial, const Target *target, const char *kind) {
    return undecided(trial, target,
                     arena_format(trial->arena, "'%s' needs %s", trial->fault->relation, kind));
}

Verdict needs_value(Trial *trial, const Target *target, const char *kind) {
    const char *actual = target->is_query
                             ? "a list of matches; put it under 'any_item' or 'every_item'"
                             : value_describe(target->value);
    return needs_kind(trial, target,
                      arena_format(trial->arena, "%s, but the value is %s", kind, actual));
}

Verdict fails_because(Trial *trial, const Target *target, const char *reason) {
    trial->fault->message = arena_format(trial->arena, "%s: %s", target->path, reason);
    return FAILS;
}
