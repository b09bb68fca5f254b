/* How the console classes and colours a scene's record. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

static inline Style style_of_status(Status status) {
    if (status_is_success(status))
        return STYLE_GREEN;
    return status == STATUS_FAILED ? STYLE_RED : STYLE_YELLOW;
}

static inline bool scene_fails_run(const SceneRecord *scene) {
    return scene->status == STATUS_FAILED && !scene->tolerated;
}

static inline bool scene_is_closing(const SceneRecord *scene) {
    return scene->role == ROLE_CLOSER || scene->role == ROLE_CLEANUP;
}
