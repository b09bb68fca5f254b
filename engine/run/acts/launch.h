/* Starts the process of a `run` or `start` step. */
#pragma once

#include "run/acts/action.h"

typedef struct Launch {
    Group group; /* prepared by the caller; launching sets its leader */
    const char *export_file;
    bool spared_shell; /* the child is the one program that the shell text names */
} Launch;

/* Spawns the command with those streams, and has the loop track it. False, with the action's
 * fault, if it could not start. */
bool launch_start(Task *task, Action *action, int output, int errors, Launch *launch);
/* Adds what the command wrote to $INSDOG_EXPORT to the action's exports, and removes the file. */
void launch_read_exports(Action *action, const Launch *launch);
