/* A run's workers. Each is started on first use and kept. A stateful plugin has one; any other has
 * one a slot, so that what it keeps warm, such as a connection, serves the next step. */
#pragma once

#include "plugin/worker.h"
#include "run/task.h"

typedef struct WorkerSlot {
    struct WorkerSlot *next;
    const Plugin *plugin;
    int slot;
    bool is_busy;
    bool is_running;
    Worker worker;
} WorkerSlot;

WorkerPool *worker_pool_new(Arena *arena);
/* The plugin's worker slot for that -j slot, which is added if the pool has none. */
WorkerSlot *worker_pool_find(Run *run, const Plugin *plugin, int slot);
/* Starts the slot's worker unless it is alive. Returns 0 or an errno value. */
int worker_slot_start(Run *run, WorkerSlot *worker_slot);
/* Kills the slot's worker, and returns the wait status. */
int worker_slot_kill(Run *run, WorkerSlot *worker_slot);
/* Lets all workers exit, and kills what stays. */
void worker_pool_stop(Run *run);
