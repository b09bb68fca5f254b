/* Opens a shell with the surroundings of a step. */
#pragma once

#include "run/core/task.h"

typedef struct ShellPlace {
    const SceneRun *scene_run;
    const Scope *scope;
    const Step *step; /* whose `env` and `cwd` apply; NULL for the scene's */
    ShellStop stop;   /* `scene` and `step` are the caller's to set */
} ShellPlace;

/* Blocks the whole run until the shell, or the command of the run's options, has ended. Returns its
 * exit status, or 126 or 127 after a warning that it could not start. If the surroundings cannot be
 * made, returns -1 with the reason in `*problem`. */
int shell_open(Task *task, ShellPlace place, const char **problem);
