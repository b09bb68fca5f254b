#include "run/schedule/progress.h"

#include "run/events.h"

#define TICK (200 * MILLISECOND)

typedef struct Lane {
    const SceneRecord *scene; /* NULL while it runs none */
    int32_t node;
    Micros since;
} Lane;

struct Gauge {
    const Run *run;
    Outlook outlook;
    Estimate estimate;
    Micros to_come; /* of the nodes that have not begun */
    Lane *lanes;    /* by slot */
    const SceneRecord **running;
    size_t slots;
};

bool gauge_is_wanted(const Run *run) {
    for (size_t i = 0; i < run->listeners.count; i++)
        if (run->listeners.items[i].outlook)
            return true;
    return false;
}

Gauge *gauge_new(const Run *run, size_t slots, Estimate estimate) {
    Gauge *gauge = xcalloc(1, sizeof *gauge);
    gauge->run = run;
    gauge->slots = slots;
    gauge->estimate = estimate;
    gauge->lanes = xcalloc(slots, sizeof(Lane));
    gauge->running = xcalloc(slots, sizeof(const SceneRecord *));
    for (size_t i = 0; i < slots; i++)
        gauge->lanes[i].node = NO_NODE;
    for (size_t i = 0; i < run->plan->nodes.count; i++) {
        gauge->outlook.total += run->plan->nodes.items[i].kind == NODE_SCENE;
        gauge->to_come += gauge->estimate.durations[i];
    }
    return gauge;
}

void gauge_free(Gauge *gauge) {
    if (!gauge)
        return;
    free(gauge->lanes);
    free(gauge->running);
    free(gauge);
}

void gauge_note_start(Gauge *gauge, const SceneRecord *scene) {
    gauge->lanes[scene->slot].scene = scene;
}

void gauge_note_end(Gauge *gauge, const SceneRecord *scene) {
    gauge->lanes[scene->slot].scene = NULL;
    gauge->outlook.failed += scene->status == STATUS_FAILED && !scene->tolerated;
}

void gauge_note_node(Gauge *gauge, int slot, int32_t node) {
    Lane *lane = &gauge->lanes[slot];
    if (node == NO_NODE)
        gauge->outlook.done += gauge->run->plan->nodes.items[lane->node].kind == NODE_SCENE;
    else
        gauge->to_come -= gauge->estimate.durations[node];
    lane->node = node;
    lane->since = loop_now(gauge->run->loop);
}

/* The work that is left, shared among as many slots as are busy now; never less than the longest
 * scene under way. */
static Micros time_left(const Gauge *gauge, Micros now) {
    Micros work = gauge->to_come;
    Micros longest = 0;
    Micros busy = 0;
    for (const Lane *lane = gauge->lanes; lane < gauge->lanes + gauge->slots; lane++) {
        if (lane->node == NO_NODE)
            continue;
        Micros rest = gauge->estimate.durations[lane->node] - (now - lane->since);
        work += rest > 0 ? rest : 0;
        longest = rest > longest ? rest : longest;
        busy++;
    }
    work /= busy ? busy : 1;
    return work > longest ? work : longest;
}

void gauge_publish(Gauge *gauge, Run *run) {
    Outlook *outlook = &gauge->outlook;
    Micros now = loop_now(run->loop);
    outlook->elapsed = now - run->began;
    outlook->left = gauge->estimate.has_history && !run->halt ? time_left(gauge, now) : -1;
    outlook->running = gauge->running;
    outlook->running_count = 0;
    for (size_t i = 0; i < gauge->slots; i++)
        if (gauge->lanes[i].scene)
            gauge->running[outlook->running_count++] = gauge->lanes[i].scene;
    NOTIFY(run, outlook, &gauge->outlook);
    loop_has_reached(run->loop, now + TICK);
}
