#include "plan/emit/teardown.h"

#include "plan/graph/loops.h"
#include "plan/graph/sharing.h"
#include "plan/order/lifetime.h"
#include "plan/order/sorter.h"

int closings_claim(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    const Scene *scene = draft_scene(draft, index);
    if (draft->planner->plan->nodes.items[vertex->node].skip)
        return 0;
    bool opens =
        draft->mode == MODE_PASSTHROUGH ? scene_leaves_resources(scene) : scene_opens(scene);
    int what = (opens ? CLOSES_OWN : 0) | (vertex->members_open ? CLOSES_MEMBERS : 0) |
               (vertex->late_open ? CLOSES_LATE : 0);
    if (!vertex->is_instance)
        return what;
    SharedScene *shared = sharing_find(draft, index);
    /* What --scene leaves up gets no closing, and each of its nodes is marked as left. */
    if (shared->has_closing)
        return lifetime_of(draft, index, CLOSES_OWN) == LEFT_OPEN ? CLOSES_OWN : 0;
    shared->has_closing = true;
    /* The node that comes to run may be of a scenario in which other dependencies are late. */
    return what | (scene->extras->chain_count ? CLOSES_MEMBERS | CLOSES_LATE : 0);
}

Teardown *late_teardown(const Planner *planner, Lifetime lifetime) {
    return &planner->teardowns[lifetime == UNTIL_RUN ? planner->plan->scenarios.count
                                                     : (size_t)(lifetime - UNTIL_SCENARIO)];
}

void teardown_add(Teardown *teardown, Closing closing) {
    if (closing.opener != NO_NODE && teardown->items.count &&
        VEC_LAST(teardown->items).opener == closing.opener)
        VEC_LAST(teardown->items).what |= closing.what;
    else
        VEC_PUSH(teardown->items, closing);
}

enum { NO_USE = -1 };

/* What a vertex of the made-up draft does. */
typedef enum { TASK_NOTHING, TASK_CLOSE, TASK_CLEAN_UP, TASK_CLOSE_CLEANUP } TaskKind;

typedef struct Task {
    TaskKind kind;
    Closing closing;
    int32_t opened; /* the node that counts as its opener, which decides its place in the list */
    int32_t vertex; /* in the made-up draft */
} Task;

/* A scenario's vertex that the teardown ends, or that something ended there stands on. The
 * scenarios' vertices of one shared scene have the same made-up vertices. */
typedef struct Use {
    Draft *draft;
    int32_t vertex;
    int32_t unused;  /* made up: its first task, which waits for all its users */
    int32_t ended;   /* made up: its last task, often the same */
    int32_t cleanup; /* made up: its run as a clean-up, or NO_VERTEX */
    int32_t next;    /* another scenario's Use of the same clean-up, or NO_USE */
    bool is_first;   /* among those of its shared scene */
} Use;

typedef struct Ordering {
    Lifetime lifetime;
    Draft draft;     /* made up */
    VEC(Task) tasks; /* by its vertex */
    VEC(Use) uses;
} Ordering;

static Vertex *vertex_of(Use use) {
    return &use.draft->vertices.items[use.vertex];
}

static int32_t add_task(Ordering *ordering, TaskKind kind, Closing closing, int32_t opened) {
    int32_t vertex = (int32_t)ordering->tasks.count;
    VEC_PUSH(ordering->tasks, (Task){kind, closing, opened, vertex});
    VEC_PUSH(ordering->draft.vertices, (Vertex){.position = UNPLACED, .stage = STAGE_AFTER_ALL});
    return vertex;
}

static void follow(Ordering *ordering, int32_t later, int32_t earlier, Strength strength) {
    draft_link(&ordering->draft, later, earlier, EDGE_AFTER, strength);
}

/* The last node that the clean-up builds on, which must still be open; else the one just before
 * its first user. */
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

static void add_first_use(Ordering *ordering, Use *use, bool is_cleanup) {
    Closing closing = {use->draft, use->vertex, NO_NODE, 0};
    use->is_first = true;
    if (!is_cleanup) {
        use->unused = use->ended = add_task(ordering, TASK_NOTHING, closing, NO_NODE);
        return;
    }
    int32_t opened = find_opening(use->draft, use->vertex);
    use->cleanup = add_task(ordering, TASK_CLEAN_UP, closing, opened);
    /* Any later clean-up may be served by a late dependency, which runs only once. */
    use->unused = use->ended = add_task(ordering, TASK_CLOSE_CLEANUP, closing,
                                        vertex_of(*use)->late_open ? NO_NODE : opened);
    follow(ordering, use->ended, use->cleanup, STRENGTH_WRITTEN);
}

/* The vertex's Use, added if this is its first mention. */
static Use find_use(Ordering *ordering, Draft *draft, int32_t index) {
    Vertex *vertex = &draft->vertices.items[index];
    if (vertex->in_teardown)
        return ordering->uses.items[vertex->in_teardown - 1];
    vertex->in_teardown = (int32_t)ordering->uses.count + 1;
    bool is_cleanup = vertex->stage == STAGE_AFTER_ALL && vertex->node == NO_NODE;
    int32_t *first = &vertex->in_teardown;
    if (ordering->lifetime == UNTIL_RUN && (vertex->shared || vertex->is_instance)) {
        SharedScene *shared = sharing_find(draft, index);
        first = is_cleanup ? &shared->cleanup_in_teardown : &shared->opening_in_teardown;
        *first = *first ? *first : vertex->in_teardown;
    }
    Use use = {draft, index, .cleanup = NO_VERTEX, .next = NO_USE};
    if (*first == vertex->in_teardown) {
        add_first_use(ordering, &use, is_cleanup);
    } else {
        Use *original = &ordering->uses.items[*first - 1];
        use = (Use){draft,          index, original->unused, original->ended, original->cleanup,
                    original->next, false};
        original->next = vertex->in_teardown - 1;
    }
    VEC_PUSH(ordering->uses, use);
    return use;
}

/* A vertex has a closing for each round or unit that ran it. Each added one precedes the others. */
static void add_closing(Ordering *ordering, Closing closing) {
    Use use = find_use(ordering, closing.draft, closing.vertex);
    if (ordering->tasks.items[use.unused].kind == TASK_NOTHING) {
        ordering->tasks.items[use.unused] = (Task){TASK_CLOSE, closing, closing.opener, use.unused};
        return;
    }
    int32_t newest = add_task(ordering, TASK_CLOSE, closing, closing.opener);
    follow(ordering, use.unused, newest, STRENGTH_WRITTEN);
    ordering->uses.items[vertex_of(use)->in_teardown - 1].unused = newest;
}

/* Whether the teardown has anything to do with what the link leads to. What lasts longer stands
 * only on things that last longer too. */
static bool is_relevant(const Ordering *ordering, Use user, const Link *link) {
    const Vertex *needed = &user.draft->vertices.items[link->to];
    if (needed->in_teardown)
        return true;
    if (needed->node == NO_NODE)
        return ordering->lifetime == UNTIL_RUN && user.is_first && user.cleanup != NO_VERTEX &&
               link->kind == EDGE_NEEDS && !link->dropped && needed->stage == STAGE_AFTER_ALL;
    return link_uses(link) &&
           (needed->lifetime > user.draft->end ? needed->lifetime : user.draft->end) ==
               ordering->lifetime;
}

static void link_needs(Ordering *ordering, Use user) {
    FOR_GROUP (at, user.draft->links_from, user.vertex) {
        const Link *link = draft_link_at(user.draft, at);
        if (!is_relevant(ordering, user, link))
            continue;
        Use needed = find_use(ordering, user.draft, link->to);
        if (link_uses(link))
            follow(ordering, needed.unused, user.ended,
                   link->dropped              ? STRENGTH_ORDER
                   : link->kind == EDGE_NEEDS ? STRENGTH_FIXTURE
                                              : STRENGTH_IMPLIED);
        if (user.cleanup == NO_VERTEX || link->dropped)
            continue;
        if (needed.cleanup != NO_VERTEX && user.is_first)
            follow(ordering, user.cleanup, needed.cleanup, STRENGTH_WRITTEN);
        if (link->kind == EDGE_CLEANS)
            follow(ordering, user.cleanup, needed.ended, STRENGTH_CLEANUP);
        /* What a clean-up opens for another need not hurry that other one. */
        if (needed.cleanup != NO_VERTEX && link_uses(link))
            ordering->tasks.items[needed.ended].opened = NO_NODE;
    }
}

static void link_foreign_needs(Ordering *ordering, Use user) {
    const Draft *draft = user.draft;
    if (!draft->foreign_needs.count)
        return;
    FOR_GROUP (at, draft->foreign_needs_of, user.vertex) {
        Ref ref = draft->foreign_needs.items[draft->foreign_needs_of.items[at]].ref;
        Draft *lender = &draft->planner->drafts[ref.scenario];
        int32_t test = draft_find_foreign(draft->planner, ref);
        /* What ends with the user's own scenario is closed after that scenario's teardown. */
        if (test != NO_VERTEX && ordering->lifetime > draft->end &&
            lender->vertices.items[test].lifetime == ordering->lifetime)
            follow(ordering, find_use(ordering, lender, test).unused, user.ended, STRENGTH_FIXTURE);
    }
}

/* A clean-up that is a shared instance may be open already, and then that closing is its own. */
static void link_earlier_opening(Ordering *ordering, Use use) {
    if (use.cleanup == NO_VERTEX || !vertex_of(use)->is_instance || ordering->lifetime != UNTIL_RUN)
        return;
    int32_t opening = sharing_find(use.draft, use.vertex)->opening_in_teardown;
    if (opening)
        follow(ordering, ordering->uses.items[opening - 1].unused, use.ended, STRENGTH_FIXTURE);
}

/* The last opened comes first, and a clean-up before the closing of what it builds on. */
static int compare_tasks(const void *left, const void *right) {
    const Task *first = *(const Task *const *)left;
    const Task *second = *(const Task *const *)right;
    if (first->opened != second->opened)
        return first->opened > second->opened ? -1 : 1;
    if ((first->kind == TASK_CLOSE) != (second->kind == TASK_CLOSE))
        return first->kind == TASK_CLOSE ? 1 : -1;
    if (first->closing.vertex != second->closing.vertex)
        return first->closing.vertex - second->closing.vertex;
    return first->vertex - second->vertex;
}

static IndexVec sort_tasks(Ordering *ordering) {
    for (Strength strength = STRENGTH_FIXTURE; strength <= STRENGTH_ORDER; strength++)
        draft_break_loops(&ordering->draft, strength);
    VEC(const Task *) list = {0};
    for (size_t i = ordering->tasks.count; i-- > 0;)
        if (ordering->tasks.items[i].kind != TASK_NOTHING)
            VEC_PUSH(list, &ordering->tasks.items[i]);
    if (list.count)
        qsort(list.items, list.count, sizeof(const Task *), compare_tasks);
    Sorter sorter = {.draft = &ordering->draft, .stage = STAGE_AFTER_ALL, .target = NO_SCENE};
    for (size_t i = 0; i < list.count; i++)
        sorter_place(&sorter, list.items[i]->vertex);
    VEC_FREE(list);
    VEC_FREE(sorter.path);
    return sorter.placed;
}

/* A shared clean-up runs once, and is owed by its users in every scenario. */
static void emit_cleanup(Emitter *emitter, const Ordering *ordering, Closing cleanup) {
    int32_t node = emitter_add_scene(emitter, cleanup.vertex, START_BARRIER);
    Use use = ordering->uses.items[cleanup.draft->vertices.items[cleanup.vertex].in_teardown - 1];
    while (use.next != NO_USE) {
        use = ordering->uses.items[use.next];
        vertex_of(use)->node = node;
        FOR_GROUP (at, use.draft->links_from, use.vertex) {
            const Link *link = draft_link_at(use.draft, at);
            int32_t user = use.draft->vertices.items[link->to].node;
            if (edge_owes_cleanup(link->kind) && user != NO_NODE && user != node &&
                emitter->plan->nodes.items[user].scenario == use.draft->index)
                emitter_add_edge(emitter, user, link->kind);
        }
    }
}

static void close_cleanup(Emitter *emitter, Closing closing, Lifetime now) {
    const Vertex *vertex = &closing.draft->vertices.items[closing.vertex];
    closing.opener = vertex->node;
    closing.what = closings_claim(closing.draft, closing.vertex);
    if (closing.what && vertex->lifetime > now)
        teardown_add(late_teardown(closing.draft->planner, vertex->lifetime), closing);
    else if (closing.what)
        emitter_add_closing(emitter, closing, STAGE_AFTER_ALL, START_BARRIER);
}

void emitter_add_teardown(Emitter *emitter, Teardown *teardown, Lifetime lifetime) {
    Ordering ordering = {.lifetime = lifetime};
    for (size_t i = 0; i < teardown->items.count; i++) {
        Closing item = teardown->items.items[i];
        if (item.opener == NO_NODE)
            find_use(&ordering, item.draft, item.vertex);
        else
            add_closing(&ordering, item);
    }
    for (size_t i = 0; i < ordering.uses.count; i++) {
        link_needs(&ordering, ordering.uses.items[i]);
        link_foreign_needs(&ordering, ordering.uses.items[i]);
        link_earlier_opening(&ordering, ordering.uses.items[i]);
    }
    IndexVec order = sort_tasks(&ordering);
    for (size_t i = 0; i < order.count; i++) {
        Task task = ordering.tasks.items[order.items[i]];
        emitter->draft = task.closing.draft;
        if (task.kind == TASK_CLOSE)
            emitter_add_closing(emitter, task.closing, STAGE_AFTER_ALL, START_BARRIER);
        else if (task.kind == TASK_CLEAN_UP)
            emit_cleanup(emitter, &ordering, task.closing);
        else if (task.kind == TASK_CLOSE_CLEANUP)
            close_cleanup(emitter, task.closing, lifetime);
    }
    for (size_t i = 0; i < ordering.uses.count; i++)
        vertex_of(ordering.uses.items[i])->in_teardown = 0;
    VEC_FREE(order);
    VEC_FREE(ordering.tasks);
    VEC_FREE(ordering.uses);
    draft_free(&ordering.draft);
    VEC_FREE(teardown->items);
}

void emit_late_teardown(Planner *planner, Lifetime lifetime) {
    Plan *plan = planner->plan;
    Teardown *teardown = late_teardown(planner, lifetime);
    if (!teardown->items.count)
        return;
    Emitter emitter = emitter_make(teardown->items.items->draft, planner->last_teardown);
    emitter_add_node(&emitter, NODE_JOIN, STAGE_AFTER_ALL, START_BARRIER);
    for (; planner->awaited_scenarios < plan->scenarios.count; planner->awaited_scenarios++) {
        int32_t end = plan->settings.items[plan->scenarios.items[planner->awaited_scenarios]].end;
        if (end == NO_NODE)
            break;
        emitter_add_edge(&emitter, end, EDGE_AFTER);
    }
    emitter_add_teardown(&emitter, teardown, lifetime);
    planner->last_teardown = emitter.barrier;
}
