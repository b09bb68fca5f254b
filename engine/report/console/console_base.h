/* What the console's files share: its state, and how it classes and colours a scene's record. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

typedef enum { VERBOSITY_NORMAL, VERBOSITY_QUIET, VERBOSITY_VERBOSE } Verbosity;

typedef struct Console {
    Terminal *out;
    Terminal *err; /* for warnings */
    Verbosity verbosity;
    bool is_cleanup;             /* the run is `insdog cleanup`, and has no tests */
    bool is_replay;              /* the run is a past one, so advice may be out of date */
    bool names_scenarios;        /* several are running */
    bool rerun_names_scenario;   /* a file holds several, so a scene's name alone will not do */
    const char *rerun_options;   /* shell words, each after a space, for rerun commands; or NULL */
    const char *cleanup_options; /* the same for `insdog cleanup` */
    const char *bisect_words;    /* the same for `insdog bisect`, which NULL does not suggest */
    /* If not NULL, writes the command that reruns those tests, or all if `count` is 0, in place of
     * `insdog run`. The rerun options follow it. */
    void (*write_rerun)(Buffer *out, const char *const *names, size_t count);
    Micros status_drawn_at;
    VEC(const SceneRecord *) tried; /* by slot: the latest attempt that failed there */
} Console;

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
