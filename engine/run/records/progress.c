#include "run/records/progress.h"

#include "run/core/halt.h"
#include "run/records/scene_record.h"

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
    for (size_t i = 0; i < run->listeners.count; i++)
        if (run->listeners.items[i].progress)
            return true;
    return false;
}

ProgressTracker *progress_new(const Run *run, size_t slots, Estimate estimate) {
    ProgressTracker *progress_tracker = xcalloc(1, sizeof *progress_tracker);
    progress_tracker->run = run;
    progress_tracker->slots = slots;
    progress_tracker->estimate = estimate;
    progress_tracker->by_slot = xcalloc(slots, sizeof(SlotProgress));
    progress_tracker->running = xcalloc(slots, sizeof(const SceneRecord *));
    for (size_t i = 0; i < slots; i++)
        progress_tracker->by_slot[i].node = NO_NODE;
    for (size_t i = 0; i < run->plan->nodes.count; i++) {
        progress_tracker->progress.total += run->plan->nodes.items[i].kind == NODE_SCENE;
        progress_tracker->to_come += progress_tracker->estimate.durations[i];
    }
    return progress_tracker;
}

void progress_free(ProgressTracker *progress_tracker) {
    if (!progress_tracker)
        return;
    free(progress_tracker->by_slot);
    free(progress_tracker->running);
    free(progress_tracker);
}

void progress_note_start(ProgressTracker *progress_tracker, const SceneRecord *scene) {
    progress_tracker->by_slot[scene->slot].scene = scene;
}

void progress_note_end(ProgressTracker *progress_tracker, const SceneRecord *scene) {
    progress_tracker->by_slot[scene->slot].scene = NULL;
    progress_tracker->progress.failed += scene->status == STATUS_FAILED && !scene->tolerated;
}

void progress_note_node(ProgressTracker *progress_tracker, int slot, int32_t node) {
    SlotProgress *slot_progress = &progress_tracker->by_slot[slot];
    if (node == NO_NODE)
        progress_tracker->progress.done +=
            progress_tracker->run->plan->nodes.items[slot_progress->node].kind == NODE_SCENE;
    else
        progress_tracker->to_come -= progress_tracker->estimate.durations[node];
    slot_progress->node = node;
    slot_progress->since = loop_now(progress_tracker->run->loop);
}

/* The work that is left, shared among as many slots as are busy now; never less than the longest
 * scene under way. */
static Micros time_left(const ProgressTracker *progress_tracker, Micros now) {
    Micros work = progress_tracker->to_come;
    Micros longest = 0;
    Micros busy = 0;
    for (const SlotProgress *slot_progress = progress_tracker->by_slot;
         slot_progress < progress_tracker->by_slot + progress_tracker->slots; slot_progress++) {
        if (slot_progress->node == NO_NODE)
            continue;
        Micros rest = progress_tracker->estimate.durations[slot_progress->node] -
                      (now - slot_progress->since);
        work += rest > 0 ? rest : 0;
        longest = rest > longest ? rest : longest;
        busy++;
    }
    work /= busy ? busy : 1;
    return work > longest ? work : longest;
}

void progress_publish(ProgressTracker *progress_tracker, Run *run) {
    Progress *progress = &progress_tracker->progress;
    Micros now = loop_now(run->loop);
    progress->elapsed = now - run->began;
    progress->left = progress_tracker->estimate.has_history && !halt_level(run)
                         ? time_left(progress_tracker, now)
                         : -1;
    progress->running = progress_tracker->running;
    progress->running_count = 0;
    for (size_t i = 0; i < progress_tracker->slots; i++)
        if (progress_tracker->by_slot[i].scene)
            progress_tracker->running[progress->running_count++] =
                progress_tracker->by_slot[i].scene;
    NOTIFY(run, progress, &progress_tracker->progress);
    loop_has_reached(run->loop, now + TICK);
}
