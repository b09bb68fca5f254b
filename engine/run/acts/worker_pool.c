#include "run/acts/worker_pool.h"

#include "base/text.h"
#include "plugin/catalog.h"

#include <errno.h>
#include <unistd.h>

/* For a plugin's destructors. */
#define TIME_TO_EXIT (2 * SECOND)
#define TIME_TO_RELEASE (2 * SECOND)

struct WorkerPool {
    Arena *arena;
    Loop *loop;
    const Events *events;
    WorkerSlot *slots;
    int outside_steps; /* that are running, other than those of workers */
};

WorkerPool *worker_pool_new(Arena *arena, Loop *loop, const Events *events) {
    return arena_copy(arena, &(WorkerPool){arena, loop, .events = events}, sizeof(WorkerPool));
}

WorkerSlot *worker_pool_find(WorkerPool *pool, const Plugin *plugin, int slot,
                             const Learning *learning) {
    slot = plugin->is_stateful ? 0 : slot;
    for (WorkerSlot *worker_slot = pool->slots; worker_slot; worker_slot = worker_slot->next)
        if (worker_slot->slot == slot && text_equal(worker_slot->plugin->path, plugin->path) &&
            (plugin->is_stateful || worker_slot->learning == learning))
            return worker_slot;
    WorkerSlot *worker_slot = ARENA_NEW(pool->arena, WorkerSlot);
    *worker_slot =
        (WorkerSlot){.next = pool->slots, .plugin = plugin, .slot = slot, .learning = learning};
    pool->slots = worker_slot;
    return worker_slot;
}

int worker_slot_kill(WorkerPool *pool, WorkerSlot *worker_slot) {
    pid_t leader = (pid_t)worker_slot->worker.group.leader;
    int status = worker_end(&worker_slot->worker, 0);
    int known = 0;
    if (loop_has_ended(pool->loop, leader, &known))
        status = known;
    loop_untrack(pool->loop, leader);
    worker_slot->is_running = worker_slot->is_holding = false;
    return status;
}

int worker_slot_start(WorkerPool *pool, WorkerSlot *worker_slot, Learning *learning) {
    const Plugin *plugin = worker_slot->plugin;
    if (worker_slot->is_running &&
        !loop_has_ended(pool->loop, (pid_t)worker_slot->worker.group.leader, NULL)) {
        if (learning && worker_slot->learning != learning)
            learning_note_gap(learning,
                              arena_format(pool->arena,
                                           "the stateful plugin '%s' was started before it",
                                           plugin->name));
        return 0;
    }
    if (worker_slot->is_running)
        worker_slot_kill(pool, worker_slot);
    if (plugin->is_stateful && worker_slot->worker.group.leader)
        events_notice(pool->events, true,
                      "the plugin '%s' starts anew, without the state that it held", plugin->name);
    const char *path = catalog_present_path(pool->arena, plugin);
    worker_slot->is_running = false;
    if (!path && plugin->is_bundled) /* the built-in acts have no path */
        return ENOENT;
    worker_slot->learning = learning;
    process_use_trap(learning_trap(learning));
    int problem = worker_start(&worker_slot->worker, WORKER_SERVES, path);
    process_use_trap(NULL);
    if (problem)
        worker_end(&worker_slot->worker, 0);
    else
        loop_track(pool->loop, (pid_t)worker_slot->worker.group.leader);
    worker_slot->is_running = !problem;
    return problem;
}

/* This blocks, since it takes a millisecond. A worker that does not answer is killed, which
 * releases things as well. */
static void release(WorkerPool *pool, WorkerSlot *holder) {
    holder->must_release = holder->is_busy;
    if (holder->is_busy || !holder->is_holding)
        return;
    Worker *worker = &holder->worker;
    Output unread = {.limit = OUTPUT_TAIL};
    worker->printed.output = &unread;
    worker_send(worker, (Message){.kind = WIRE_RELEASE});
    Micros deadline = clock_monotonic() + TIME_TO_RELEASE;
    Arena scratch = {0};
    Message answer = {0};
    WireState state = WIRE_PARTIAL;
    while (state == WIRE_PARTIAL && worker->channel != NO_DESCRIPTOR &&
           worker_wait(worker, deadline))
        state = wire_take(&worker->inbox, &scratch, &answer);
    if (state != WIRE_WHOLE || answer.kind != WIRE_DONE)
        worker_slot_kill(pool, holder);
    holder->is_holding = false;
    worker->printed.output = NULL;
    arena_free(&scratch);
    output_free(&unread);
}

void worker_pool_release(WorkerPool *pool) {
    for (WorkerSlot *holder = pool->slots; holder; holder = holder->next)
        release(pool, holder);
}

void worker_pool_begin_outside_step(WorkerPool *pool) {
    pool->outside_steps++;
    worker_pool_release(pool);
}

void worker_pool_end_outside_step(WorkerPool *pool) {
    pool->outside_steps--;
    worker_pool_release(pool);
}

/* The built-in acts, which have no path, reach nothing that a plugin could hold. */
static bool is_outside(const WorkerSlot *actor, const WorkerSlot *holder) {
    const char *path = actor->plugin->path;
    return actor != holder && actor->is_busy &&
           (actor->excludes_all || (path && !text_equal(path, holder->plugin->path)));
}

static void release_for(WorkerPool *pool, const WorkerSlot *actor) {
    for (WorkerSlot *holder = pool->slots; holder; holder = holder->next)
        if (is_outside(actor, holder))
            release(pool, holder);
}

void worker_slot_release_others(WorkerPool *pool, WorkerSlot *worker_slot) {
    worker_slot->excludes_all = true;
    release_for(pool, worker_slot);
}

void worker_slot_begin_step(WorkerPool *pool, WorkerSlot *worker_slot) {
    worker_slot->is_busy = true;
    worker_slot->must_release = false;
    release_for(pool, worker_slot);
}

void worker_slot_end_step(WorkerPool *pool, WorkerSlot *worker_slot) {
    release_for(pool, worker_slot);
    worker_slot->is_busy = worker_slot->excludes_all = false;
    bool is_needed = worker_slot->must_release || pool->outside_steps;
    for (const WorkerSlot *actor = pool->slots; actor; actor = actor->next)
        is_needed |= is_outside(actor, worker_slot);
    if (is_needed)
        release(pool, worker_slot);
}

void worker_pool_stop(WorkerPool *pool, bool is_urgent) {
    Micros deadline = is_urgent ? 0 : clock_monotonic() + TIME_TO_EXIT;
    /* All at once, so that one that hangs does not use up the time of the others. */
    for (WorkerSlot *worker_slot = pool->slots; worker_slot; worker_slot = worker_slot->next)
        if (worker_slot->is_running && deadline)
            worker_send(&worker_slot->worker, (Message){.kind = WIRE_EXIT});
    for (WorkerSlot *worker_slot = pool->slots; worker_slot; worker_slot = worker_slot->next)
        if (worker_slot->is_running)
            worker_end(&worker_slot->worker, deadline);
    pool->slots = NULL;
}
