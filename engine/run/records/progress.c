#include "run/records/progress.h"

#define TICK (200 * MILLISECOND)

typedef struct SlotProgress {
    const SceneRecord *scene; /* NULL while the slot runs no scene */
    int32_t node;
    Micros since;
} SlotProgress;

struct ProgressTracker {
    const Run *run;
    Progress progress;
    Estimate estimate;
    Micros to_come; /* of the nodes that have not begun */
    SlotProgress *by_slot;
    const SceneRecord **running;
    size_t slots;
};

bool progress_is_wanted(const Run *run) {
    for (size_t i = 0; i < run->events.listeners.count; i++)
        if (run->events.listeners.items[i].progress)
            return true;
    return false;
}

ProgressTracker *progress_new(const Run *run, size_t slots, Estimate estimate) {
    ProgressTracker *tracker = xcalloc(1, sizeof *tracker);
    tracker->run = run;
    tracker->slots = slots;
    tracker->estimate = estimate;
    tracker->by_slot = xcalloc(slots, sizeof(SlotProgress));
    tracker->running = xcalloc(slots, sizeof(const SceneRecord *));
    for (size_t i = 0; i < slots; i++)
        tracker->by_slot[i].node = NO_NODE;
    for (size_t i = 0; i < run->plan->nodes.count; i++) {
        tracker->progress.total += run->plan->nodes.items[i].kind == NODE_SCENE;
        tracker->to_come += tracker->estimate.durations[i];
    }
    return tracker;
}

void progress_free(ProgressTracker *tracker) {
    if (!tracker)
        return;
    free(tracker->by_slot);
    free(tracker->running);
    free(tracker);
}

void progress_note_start(ProgressTracker *tracker, const SceneRecord *scene) {
    tracker->by_slot[scene->slot].scene = scene;
}

void progress_note_end(ProgressTracker *tracker, const SceneRecord *scene) {
    tracker->by_slot[scene->slot].scene = NULL;
    tracker->progress.failed += scene->status == STATUS_FAILED && !scene->tolerated;
}

void progress_note_node(ProgressTracker *tracker, int slot, int32_t node) {
    SlotProgress *state = &tracker->by_slot[slot];
    if (node == NO_NODE)
        tracker->progress.done += tracker->run->plan->nodes.items[state->node].kind == NODE_SCENE;
    else
        tracker->to_come -= tracker->estimate.durations[node];
    state->node = node;
    state->since = loop_now(tracker->run->loop);
}

/* The work that is left, shared among as many slots as are busy now; never less than the longest
 * scene under way. */
static Micros time_left(const ProgressTracker *tracker, Micros now) {
    Micros work = tracker->to_come;
    Micros longest = 0;
    Micros busy = 0;
    for (const SlotProgress *state = tracker->by_slot; state < tracker->by_slot + tracker->slots;
         state++) {
        if (state->node == NO_NODE)
            continue;
        Micros rest = tracker->estimate.durations[state->node] - (now - state->since);
        work += rest > 0 ? rest : 0;
        longest = rest > longest ? rest : longest;
        busy++;
    }
    work /= busy ? busy : 1;
    return work > longest ? work : longest;
}

void progress_publish(ProgressTracker *tracker, Run *run) {
    Progress *progress = &tracker->progress;
    Micros now = loop_now(run->loop);
    progress->elapsed = now - run->began;
    progress->left = tracker->estimate.has_history && !run->halt ? time_left(tracker, now) : -1;
    progress->running = tracker->running;
    progress->running_count = 0;
    for (size_t i = 0; i < tracker->slots; i++)
        if (tracker->by_slot[i].scene)
            tracker->running[progress->running_count++] = tracker->by_slot[i].scene;
    NOTIFY(&run->events, progress, &tracker->progress);
    loop_has_reached(run->loop, now + TICK);
}
