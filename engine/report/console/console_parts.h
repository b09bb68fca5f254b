/* The console's larger pieces. */
#pragma once

#include "report/console/console.h"

/* The step, and why it failed if it did. `is_whole` shows all of its output, not only the end. */
void console_write_step(Terminal *out, const StepRecord *step, bool is_whole);
void console_write_summary(const Console *console, const RunRecord *run,
                           const SceneRecord *const *scenes, size_t count);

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
