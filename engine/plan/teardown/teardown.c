/* Ends a scenario or the run: closers, services and fixtures, in reverse order of opening. */
#include "plan/teardown/teardown.h"

#include "plan/graph/sharing.h"

typedef struct Due {
    int32_t opened; /* the node that counts as its opener */
    int32_t vertex;
} Due;

/* The last that it builds on, which must still be open; else just before its first user. */
static int32_t find_opening(const Draft *draft, int32_t cleanup) {
    int32_t last_needed = NO_NODE;
    int32_t first_user = INT32_MAX;
    FOR_GROUP (at, draft->links_from, cleanup) {
        const Link *link = draft_link_at(draft, at);
        int32_t node = draft->vertices.items[link->to].node;
        /* That closer runs with it as a scene, and may use anything that is open. */
        if (link->kind == EDGE_NEEDS && !link->dropped && sharing_runs_as_closer(draft, link->to))
            return INT32_MAX;
        if (edge_hands_on((Edge){node, link->kind}) && node > last_needed)
            last_needed = node;
        if (link->kind == EDGE_CLEANS && node != NO_NODE && node < first_user)
            first_user = node;
    }
    return last_needed == NO_NODE ? first_user - 1 : last_needed;
}

static int compare_dues(const void *left, const void *right) {
    const Due *first = left;
    const Due *second = right;
    if (first->opened != second->opened)
        return first->opened > second->opened ? -1 : 1;
    return first->vertex - second->vertex;
}

/* By vertex: whether another uses what it opens. */
static bool *find_used(const Draft *draft) {
    bool *is_used = xcalloc(draft->vertices.count, sizeof(bool));
    for (size_t i = 0; i < draft->links.count; i++)
        is_used[draft->links.items[i].to] |= link_uses(&draft->links.items[i]);
    return is_used;
}

/* Where what clean-ups themselves open is closed. */
typedef struct Leftovers {
    ClosingVec *next; /* before the next clean-up */
    ClosingVec last;  /* after the last, which may use it */
    bool *is_used;    /* NULL until needed */
} Leftovers;

static void plan_leftovers(const Draft *draft, Leftovers *leftovers, int32_t node, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    int what = (scene_opens(draft_scene(draft, index)) ? CLOSES_OWN : 0) |
               (vertex->members_open ? CLOSES_MEMBERS : 0) | (vertex->late_open ? CLOSES_LATE : 0);
    if (!what || draft_skip(draft, vertex->scene))
        return;
    if (!leftovers->is_used)
        leftovers->is_used = find_used(draft);
    bool lasts = leftovers->is_used[index] || vertex->late_open;
    ClosingVec *list = lasts ? &leftovers->last : leftovers->next;
    VEC_PUSH(*list, (Closing){node, index, what});
}

static void add_cleanup(Emitter *emitter, int32_t cleanup, Leftovers *leftovers) {
    Draft *draft = emitter->draft;
    IndexVec path = {0};
    VEC_PUSH(path, cleanup);
    while (path.count && draft->vertices.items[cleanup].node == NO_NODE) {
        int32_t missing = emitter_first_missing(emitter, VEC_LAST(path));
        if (missing != NO_VERTEX) {
            VEC_PUSH(path, missing);
            continue;
        }
        int32_t vertex = VEC_POP(path);
        int32_t node = emitter_add_scene(emitter, vertex, START_BARRIER);
        if (draft->vertices.items[vertex].shared)
            sharing_add(draft, vertex, node);
        plan_leftovers(draft, leftovers, node, vertex);
    }
    VEC_FREE(path);
}

static void close_newer_than(Emitter *emitter, ClosingVec *closings, int32_t node) {
    size_t kept = closings->count;
    while (kept && closings->items[kept - 1].opener > node)
        kept--;
    ClosingVec newer = {.items = kept ? closings->items + kept : closings->items,
                        .count = closings->count - kept};
    emitter_add_closings(emitter, &newer, STAGE_AFTER_ALL, START_BARRIER);
    closings->count = kept;
}

void emitter_add_teardown(Emitter *emitter, Teardown *teardown) {
    const Draft *draft = emitter->draft;
    size_t count = teardown->cleanups.count;
    Due *dues = xcalloc(count, sizeof(Due));
    for (size_t i = 0; i < count; i++)
        dues[i] =
            (Due){find_opening(draft, teardown->cleanups.items[i]), teardown->cleanups.items[i]};
    qsort(dues, count, sizeof(Due), compare_dues);
    Leftovers leftovers = {.next = &teardown->closings};
    for (size_t i = 0; i < count; i++) {
        close_newer_than(emitter, &teardown->closings, dues[i].opened);
        if (!draft->vertices.items[dues[i].vertex].shared ||
            sharing_find(draft, dues[i].vertex) == NO_NODE)
            add_cleanup(emitter, dues[i].vertex, &leftovers);
    }
    if (leftovers.last.count)
        close_newer_than(emitter, &teardown->closings, leftovers.last.items[0].opener);
    close_newer_than(emitter, &leftovers.last, NO_NODE);
    close_newer_than(emitter, &teardown->closings, NO_NODE);
    VEC_FREE(leftovers.last);
    free(leftovers.is_used);
    free(dues);
    VEC_FREE(teardown->closings);
    VEC_FREE(teardown->cleanups);
}

/* Drops the clean-ups that an earlier scenario has, but for those that a remaining one waits for:
 * they run here, so what they need must stay open for them. */
static void drop_taken_cleanups(Draft *draft, Map *taken) {
    IndexVec *cleanups = &draft->of_run.cleanups;
    bool *stays = xcalloc(draft->vertices.count, sizeof(bool));
    for (size_t i = cleanups->count; i-- > 0;) {
        int32_t cleanup = cleanups->items[i];
        void **slot = map_slot(taken, sharing_key(draft, cleanup));
        stays[cleanup] |= !*slot;
        *slot = draft;
        FOR_GROUP (at, draft->links_from, cleanup) {
            const Link *link = draft_link_at(draft, at);
            stays[link->to] |= stays[cleanup] && !link->dropped;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < cleanups->count; i++)
        if (stays[cleanups->items[i]])
            cleanups->items[kept++] = cleanups->items[i];
    cleanups->count = kept;
    free(stays);
}

/* Leaves a clean-up to the first scenario that has it: it is owed from that one's set-up on. */
static void leave_cleanups_to_first_users(Planner *planner) {
    Map taken = {0};
    for (size_t i = 0; i < planner->plan->scenarios.count; i++)
        drop_taken_cleanups(&planner->drafts[planner->plan->scenarios.items[i]], &taken);
    map_free(&taken);
}

void emit_end_of_run(Planner *planner) {
    Plan *plan = planner->plan;
    int32_t barrier = NO_NODE;
    leave_cleanups_to_first_users(planner);
    for (size_t i = plan->scenarios.count; i-- > 0;) {
        Draft *draft = &planner->drafts[plan->scenarios.items[i]];
        if (!draft->of_run.closings.count && !draft->of_run.cleanups.count)
            continue;
        Emitter emitter = emitter_make(draft, barrier);
        emitter_add_node(&emitter, NODE_JOIN, STAGE_AFTER_ALL, START_BARRIER);
        for (size_t other = 0; barrier == NO_NODE && other < plan->suite->count; other++)
            emitter_add_edge(&emitter, plan->settings.items[other].end, EDGE_AFTER);
        emitter_add_teardown(&emitter, &draft->of_run);
        barrier = emitter.barrier;
    }
}
