/* What `run` and `cleanup` share: a recorded run, its loop, and its verdict. */
#pragma once

#include "run/core/task.h"

/* A run that has not begun. The caller must call session_end. Until then, what a template function
 * makes of a secret joins the run's secrets. */
Run session_prepare(Store *store, const RunOptions *options);
/* False if the run cannot begin: the store's error or errno says why. */
bool session_begin(Run *run);
/* Waits for the next event, and halts the run on a signal or at the deadline. */
void session_wait(Run *run);
/* Runs the task until it has finished. */
void session_drive(Task *task);
/* Tells the listeners, frees the run, and returns the exit status. */
int session_end(Run *run);
