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

/* The words of the step's command, ended by NULL. NULL, with the attempt's fault, on failure. */
const char *const *launch_arguments(StepAttempt *attempt);
/* Sets the spawn's folder and environment, and the launch's export file. False, with the attempt's
 * fault, on failure. */
bool launch_surround(Task *task, StepAttempt *attempt, Launch *launch, Spawn *spawn);
/* Spawns the command with those streams, and has the loop track it. False, with the attempt's
 * fault, if it could not start. */
bool launch_start(Task *task, StepAttempt *attempt, int output, int errors, Launch *launch);
/* Adds what the command wrote to $INSDOG_EXPORT to the attempt's exports, and removes the file. */
void launch_read_exports(StepAttempt *attempt, const Launch *launch);
