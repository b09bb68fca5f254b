#include "run/acts/worker_pool.h"

#include "base/text.h"
#include "plugin/catalog.h"
#include "run/events.h"
#include "run/halt.h"

#include <unistd.h>

/* For a plugin's destructors. */
#define TIME_TO_EXIT (2 * SECOND)

struct WorkerPool {
    WorkerSlot *slots;
};

WorkerPool *worker_pool_new(Arena *arena) {
    return ARENA_NEW(arena, WorkerPool);
}

WorkerSlot *worker_pool_find(Run *run, const Plugin *plugin, int slot) {
    slot = plugin->is_stateful ? 0 : slot;
    for (WorkerSlot *worker_slot = run->workers->slots; worker_slot;
         worker_slot = worker_slot->next)
        if (worker_slot->slot == slot && text_equal(worker_slot->plugin->path, plugin->path))
            return worker_slot;
    WorkerSlot *worker_slot = ARENA_NEW(&run->arena, WorkerSlot);
    *worker_slot = (WorkerSlot){.next = run->workers->slots, .plugin = plugin, .slot = slot};
    run->workers->slots = worker_slot;
    return worker_slot;
}

int worker_slot_kill(Run *run, WorkerSlot *worker_slot) {
    pid_t leader = (pid_t)worker_slot->worker.group.leader;
    int status = worker_end(&worker_slot->worker, 0);
    int known = 0;
    if (loop_has_ended(run->loop, leader, &known))
        status = known;
    loop_untrack(run->loop, leader);
    worker_slot->is_running = false;
    return status;
}

int worker_slot_start(Run *run, WorkerSlot *worker_slot) {
    const Plugin *plugin = worker_slot->plugin;
    if (worker_slot->is_running &&
        !loop_has_ended(run->loop, (pid_t)worker_slot->worker.group.leader, NULL))
        return 0;
    if (worker_slot->is_running)
        worker_slot_kill(run, worker_slot);
    if (plugin->is_stateful && worker_slot->worker.group.leader)
        events_notice(run, true, "the plugin '%s' starts anew, without the state that it held",
                      plugin->name);
    /* A debt may be older than the place where the program now is. */
    bool has_moved = plugin->is_bundled && access(plugin->path, F_OK) != 0;
    int problem =
        worker_start(&worker_slot->worker, WORKER_SERVES,
                     has_moved ? catalog_bundled_path(&run->arena, plugin->name) : plugin->path);
    if (problem)
        worker_end(&worker_slot->worker, 0);
    else
        loop_track(run->loop, (pid_t)worker_slot->worker.group.leader);
    worker_slot->is_running = !problem;
    return problem;
}

void worker_pool_stop(Run *run) {
    Micros deadline = halt_level(run) == HALT_CLEAN_UP ? 0 : clock_monotonic() + TIME_TO_EXIT;
    /* All at once, so that one that hangs does not use up the time of the others. */
    for (WorkerSlot *worker_slot = run->workers->slots; worker_slot;
         worker_slot = worker_slot->next)
        if (worker_slot->is_running && deadline)
            worker_send(&worker_slot->worker, (Message){.kind = WIRE_EXIT});
    for (WorkerSlot *worker_slot = run->workers->slots; worker_slot;
         worker_slot = worker_slot->next)
        if (worker_slot->is_running)
            worker_end(&worker_slot->worker, deadline);
    run->workers->slots = NULL;
}
