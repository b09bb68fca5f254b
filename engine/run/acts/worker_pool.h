/* A run's workers. Each is started on first use and kept. A stateful plugin has one; any other has
 * one a slot, so that what it keeps warm, such as a connection, serves the next step. */
#pragma once

#include "plugin/worker.h"
#include "run/core/events.h"
#include "usage/learning.h"

typedef struct WorkerSlot {
    struct WorkerSlot *next;
    const Plugin *plugin;
    int slot;
    const Learning *learning; /* the observed build that it was started for, or NULL */
    bool is_busy;
    bool is_running;
    bool is_holding;   /* its plugin keeps something open between steps */
    bool excludes_all; /* its step has called release_others */
    bool must_release; /* when its step ends, since that overlapped with an outside step */
    Worker worker;
} WorkerSlot;

typedef struct WorkerPool WorkerPool;

WorkerPool *worker_pool_new(Arena *arena, Loop *loop, const Events *events);
/* The plugin's worker slot for that -j slot, which is added if the pool has none. A process can be
 * observed only from its start, so a build with a `learning` gets workers of its own. */
WorkerSlot *worker_pool_find(WorkerPool *pool, const Plugin *plugin, int slot,
                             const Learning *learning);
/* Starts the slot's worker unless it is alive. Returns 0 or an errno value. */
int worker_slot_start(WorkerPool *pool, WorkerSlot *worker_slot, Learning *learning);
/* Kills the slot's worker, and returns the wait status. */
int worker_slot_kill(WorkerPool *pool, WorkerSlot *worker_slot);
/* Has every worker release what its plugin holds: now if it is idle, or else when its step ends. */
void worker_pool_release(WorkerPool *pool);
/* These enclose an outside step: one that may need what workers hold, such as a command that drops
 * a database. Meanwhile nothing is held between steps. */
void worker_pool_begin_outside_step(WorkerPool *pool);
void worker_pool_end_outside_step(WorkerPool *pool);
/* Makes the slot's step an outside step to the other workers of its own plugin too. */
void worker_slot_release_others(WorkerPool *pool, WorkerSlot *worker_slot);
/* These enclose every step of a worker. To the workers of other plugins it is an outside step. */
void worker_slot_begin_step(WorkerPool *pool, WorkerSlot *worker_slot);
void worker_slot_end_step(WorkerPool *pool, WorkerSlot *worker_slot);
/* Lets all workers exit, unless it is urgent, and kills what stays. */
void worker_pool_stop(WorkerPool *pool, bool is_urgent);
