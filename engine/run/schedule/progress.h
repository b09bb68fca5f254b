/* Keeps the outlook of a run: what is done, what runs, and how long the rest will take. */
#pragma once

#include "run/schedule/estimate.h"
#include "run/state.h"

typedef struct Gauge Gauge;

/* Whether any listener wants the outlook. */
bool gauge_is_wanted(const Run *run);
/* Borrows the estimate's durations. */
Gauge *gauge_new(const Run *run, size_t slots, Estimate estimate);
void gauge_free(Gauge *gauge);
void gauge_note_start(Gauge *gauge, const SceneRecord *scene);
void gauge_note_end(Gauge *gauge, const SceneRecord *scene);
/* The slot takes a node up, or with NO_NODE has finished it. */
void gauge_note_node(Gauge *gauge, int slot, int32_t node);
/* Tells the listeners, and has the next wait end in time to tell them again. */
void gauge_publish(Gauge *gauge, Run *run);
