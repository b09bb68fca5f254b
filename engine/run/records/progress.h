/* Tracks a run's progress: what is done, what runs, and how long the rest will take. */
#pragma once

#include "run/core/state.h"
#include "run/schedule/estimate.h"

typedef struct ProgressTracker ProgressTracker;

/* Whether any listener wants progress. */
bool progress_is_wanted(const Run *run);
/* Borrows the estimate's durations. */
ProgressTracker *progress_new(const Run *run, size_t slots, Estimate estimate);
void progress_free(ProgressTracker *progress_tracker);
void progress_note_start(ProgressTracker *progress_tracker, const SceneRecord *scene);
void progress_note_end(ProgressTracker *progress_tracker, const SceneRecord *scene);
/* The slot takes a node up, or with NO_NODE has finished it. */
void progress_note_node(ProgressTracker *progress_tracker, int slot, int32_t node);
/* Tells the listeners, and has the next wait end in time to tell them again. */
void progress_publish(ProgressTracker *progress_tracker, Run *run);
