/* Starts the process of a `run` or `start` step. */
#pragma once

#include "process/spawn.h"
#include "run/acts/attempt.h"
#include "run/core/task.h"

typedef struct Launch {
    Group group; /* prepared by the caller; launching sets its leader */
    const char *export_file;
    bool spared_shell; /* the child is the one program that the shell text names */
} Launch;

/* The words of the step's command, ended by NULL. NULL, with the action's fault, on failure. */
const char *const *launch_arguments(Action *action);
/* Sets the spawn's folder and environment, and the launch's export file. False, with the action's
 * fault, on failure. */
bool launch_surround(Task *task, Action *action, Launch *launch, Spawn *spawn);
/* Spawns the command with those streams, and has the loop track it. False, with the action's
 * fault, if it could not start. */
bool launch_start(Task *task, Action *action, int output, int errors, Launch *launch);
/* Adds what the command wrote to $INSDOG_EXPORT to the action's exports, and removes the file. */
void launch_read_exports(Action *action, const Launch *launch);
