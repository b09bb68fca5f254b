/* Runs a job: its nodes in turn. */
#pragma once

#include "run/core/task.h"

/* Calls a frame that runs the job that begins at `task->job`. */
void job_start(Task *task);
