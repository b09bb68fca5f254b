/* Tracks a run's progress: what is done, what runs, and how long the rest will take. */
#pragma once

#include "run/core/state.h"

/* How long each node will take, going by earlier runs. */
typedef struct Estimate {
    Micros *durations; /* by node; a scene with no record counts as the mean of the others */
    bool has_history;  /* any scene has a record */
} Estimate;

typedef struct ProgressTracker ProgressTracker;

/* Whether any listener wants progress. */
bool progress_is_wanted(const Run *run);
/* Borrows the estimate's durations. */
ProgressTracker *progress_new(const Run *run, size_t slots, Estimate estimate);
void progress_free(ProgressTracker *tracker);
void progress_note_start(ProgressTracker *tracker, const SceneRecord *scene);
void progress_note_end(ProgressTracker *tracker, const SceneRecord *scene);
/* The slot takes a node up, or with NO_NODE has finished it. */
void progress_note_node(ProgressTracker *tracker, int slot, int32_t node);
/* Tells the listeners, and has the next wait end in time to tell them again. */
void progress_publish(ProgressTracker *tracker, Run *run);
