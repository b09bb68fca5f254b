#include "plan/order/lifetime.h"

#include "plan/graph/sharing.h"

typedef struct Decider {
    Planner *planner;
    bool has_lenders;    /* some scenario depends on another */
    Map later_openers;   /* by scene name: the nearest later draft that opens one for itself */
    bool *has_passed_on; /* by vertex of the present draft: its needs have had its lifetime */
    IndexVec pending;    /* the vertices whose needs have yet to get it */
} Decider;

static Lifetime later_of(Lifetime left, Lifetime right) {
    return left > right ? left : right;
}

static bool is_each_hook(const Vertex *vertex) {
    return vertex->part == PART_BEFORE_EACH || vertex->part == PART_AFTER_EACH;
}

bool lifetime_ends_by_planned_closer(const Draft *draft, int32_t index) {
    const Vertex *test = &draft->vertices.items[index];
    int32_t closer = scene_closer(draft_scene(draft, index));
    if (test->part != PART_TEST || closer == NO_SCENE)
        return false;
    for (int32_t i = draft->first_vertex[closer]; i != NO_VERTEX;) {
        const Vertex *run = &draft->vertices.items[i];
        if (!sharing_runs_as_closer(draft, i) &&
            (run->stage > STAGE_MAIN || run->part == PART_WHEN ||
             (run->stage == STAGE_MAIN && run->position > test->position)))
            return true;
        i = run->sibling;
    }
    return false;
}

static Lifetime default_lifetime(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    if (vertex->shared || vertex->is_instance)
        return UNTIL_RUN;
    if (is_each_hook(vertex) || vertex->part == PART_WHEN)
        return UNTIL_UNIT;
    /* Passthrough has no dependencies to go by: any later scene may use a service. */
    if (vertex->stage != STAGE_MAIN || draft->mode == MODE_PASSTHROUGH ||
        draft_outlasts_main(draft, index))
        return draft->end;
    return vertex->position;
}

/* Why the vertex cannot stay open past its scenario until `until`, or NULL if it can. */
static const char *find_limit(const Decider *decider, const Draft *draft, int32_t index,
                              Lifetime until) {
    const Scene *scene = draft_scene(draft, index);
    int32_t closer = scene_closer(scene);
    if (!draft_opens(draft, index))
        return NULL;
    if (lifetime_ends_by_planned_closer(draft, index) ||
        (closer != NO_SCENE && draft_find(draft, closer, PART_AFTER_ALL) != NO_VERTEX))
        return arena_format(draft->arena, "its own scenario runs its closer '%s'",
                            draft->scenario->scenes[closer].name);
    const Draft *rival = map_get(&decider->later_openers, scene->name);
    if (!rival || rival->end > until || draft->vertices.items[index].part != PART_SETUP ||
        scene->extras->reuse)
        return NULL;
    return arena_format(draft->arena,
                        "the scenario '%s' opens its own; one with `scope: run` would serve both",
                        rival->scenario->name);
}

/* Keeps the vertex open until `until`. An each-hook ends with its unit, whoever uses it. */
static void extend(Decider *decider, const Draft *draft, int32_t index, Lifetime until) {
    Vertex *vertex = &draft->vertices.items[index];
    if (until <= vertex->lifetime || vertex->shared || vertex->is_instance)
        return;
    const char *limit = until > draft->end ? find_limit(decider, draft, index, until) : NULL;
    if (limit) {
        diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, index)->place,
                 "'%s' is closed before a later scenario has finished with it: %s",
                 draft_scene(draft, index)->name, limit);
        until = draft->end;
    }
    if (until > vertex->lifetime && decider->has_passed_on[index])
        VEC_PUSH(decider->pending, index);
    vertex->lifetime = later_of(vertex->lifetime, until);
}

static void extend_needs(Decider *decider, const Draft *draft, int32_t user, Lifetime until) {
    FOR_GROUP (at, draft->links_from, user) {
        const Link *link = draft_link_at(draft, at);
        if (link_uses(link))
            extend(decider, draft, link->to, until);
    }
}

/* Most users come after their needs. A closer's need may follow the opener, and is then revisited.
 */
static void pass_on(Decider *decider, const Draft *draft, int32_t index) {
    decider->has_passed_on[index] = true;
    extend_needs(decider, draft, index, draft->vertices.items[index].lifetime);
    while (decider->pending.count) {
        int32_t user = VEC_POP(decider->pending);
        extend_needs(decider, draft, user, draft->vertices.items[user].lifetime);
    }
}

/* A `when` scene runs with its target, or after the last vertex that it waits for, whichever is
 * later. What it opens outside a unit stays until after_all. */
static Lifetime end_of_when(const Draft *draft, int32_t when, int32_t target) {
    const Vertex *vertex = &draft->vertices.items[when];
    int32_t position = target;
    FOR_GROUP (at, draft->links_from, when) {
        const Link *link = draft_link_at(draft, at);
        const Vertex *awaited = &draft->vertices.items[link->to];
        if (!link->dropped && awaited->stage == STAGE_MAIN && awaited->part != PART_WHEN)
            position = later_of(position, awaited->position);
    }
    bool lasts = vertex->members_open || vertex->late_open ||
                 (position > target && draft_opens(draft, when));
    return later_of(vertex->lifetime, lasts ? draft->end : position);
}

static void extend_for_whens(Decider *decider, const Draft *draft, int32_t test) {
    const Vertex *vertex = &draft->vertices.items[test];
    if (vertex->part != PART_TEST)
        return;
    FOR_GROUP (at, draft->whens, vertex->scene) {
        int32_t when = draft_find(draft, draft->whens.items[at], PART_WHEN);
        Lifetime until = end_of_when(draft, when, vertex->position);
        extend_needs(decider, draft, when, until);
        extend(decider, draft, test, until);
    }
}

void lifetime_warn_of_hooks(const Draft *draft, int32_t user) {
    FOR_GROUP (at, draft->links_from, user) {
        const Link *link = draft_link_at(draft, at);
        const Vertex *hook = &draft->vertices.items[link->to];
        if (!link->dropped && link_uses(link) && is_each_hook(hook) && !hook->is_instance &&
            draft_opens(draft, link->to))
            diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, user)->place,
                     "'%s' is closed before '%s' has finished with it: an each-hook ends with its "
                     "test",
                     draft_scene(draft, link->to)->name, draft_scene(draft, user)->name);
    }
}

/* Whether a user of its fixture is closed only after the clean-up, which a list or a dependent has
 * put in its place. A clean-up that depends on the user asks for that. */
static bool closes_after(const Draft *draft, int32_t user, int32_t cleanup) {
    const Vertex *vertex = &draft->vertices.items[cleanup];
    const Scene *scene = draft_scene(draft, user);
    if (!draft_opens(draft, user) || scene->extras->reuse ||
        draft_skip(draft, draft->vertices.items[user].scene) ||
        (vertex->stage != STAGE_MAIN && !vertex->listed) ||
        (scene_closer(scene) != NO_SCENE && draft->first_vertex[scene_closer(scene)] != NO_VERTEX))
        return false;
    if (scene_depends_on(draft_scene(draft, cleanup), draft->vertices.items[user].scene))
        return false;
    Lifetime end = lifetime_of(
        draft, user, draft->vertices.items[user].members_open ? CLOSES_MEMBERS : CLOSES_OWN);
    return end <= draft->end &&
           (vertex->stage == STAGE_MAIN ? end > vertex->position : end == draft->end);
}

static void warn_of_early_cleanup(const Draft *draft, int32_t cleanup) {
    FOR_GROUP (at, draft->links_from, cleanup) {
        const Link *link = draft_link_at(draft, at);
        if (link->kind == EDGE_CLEANS && !link->dropped && closes_after(draft, link->to, cleanup)) {
            diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, cleanup)->place,
                     "'%s' cleans its fixture up before what '%s' opened is closed; a clean-up "
                     "waits for that if it is not listed and no test depends on it",
                     draft_scene(draft, cleanup)->name, draft_scene(draft, link->to)->name);
            return;
        }
        if (!edge_owes_cleanup(link->kind) ||
            draft->vertices.items[link->to].lifetime <= draft->end)
            continue;
        diagnose(draft->diagnostics, SEVERITY_WARNING, draft_scene(draft, cleanup)->place,
                 "'%s' cleans its fixture up within the scenario '%s', but '%s' is needed after "
                 "that; use `closed_by`, or give the set-up `scope: run`",
                 draft_scene(draft, cleanup)->name, draft->scenario->name,
                 draft_scene(draft, link->to)->name);
        return;
    }
}

static void warn_of_early_ends(const Draft *draft) {
    for (int32_t i = 0; (size_t)i < draft->vertices.count; i++) {
        const Vertex *vertex = &draft->vertices.items[i];
        bool is_in_unit =
            is_each_hook(vertex) || vertex->part == PART_TEST || vertex->part == PART_WHEN;
        if (draft_skip(draft, vertex->scene))
            continue;
        if (!is_in_unit || (vertex->part == PART_TEST && vertex->lifetime > draft->end))
            lifetime_warn_of_hooks(draft, i);
        if (!vertex->shared && draft_scene(draft, i)->extras->fixtures_cleanup.count)
            warn_of_early_cleanup(draft, i);
    }
}

/* Vertex.lifetime holds what later scenarios ask for until the defaults replace it. Returns the
 * latest of those requests. */
static Lifetime set_defaults(Decider *decider, const Draft *draft) {
    Lifetime latest = UNTIL_UNIT;
    for (int32_t i = 0; (size_t)i < draft->vertices.count; i++) {
        Vertex *vertex = &draft->vertices.items[i];
        Lifetime asked = vertex->lifetime;
        vertex->lifetime = default_lifetime(draft, i);
        extend(decider, draft, i, asked);
        if (vertex->is_instance &&
            (vertex->why != WHY_SELECTED || lifetime_ends_by_planned_closer(draft, i)))
            sharing_find(draft, i)->is_needed = true;
        latest = later_of(latest, vertex->is_instance ? UNTIL_UNIT : asked);
    }
    return latest;
}

static void decide_within(Decider *decider, const Draft *draft) {
    decider->has_passed_on = xcalloc(draft->vertices.count, sizeof(bool));
    Lifetime latest = set_defaults(decider, draft);
    for (size_t i = 0; i < draft->order[STAGE_MAIN].count; i++)
        extend_for_whens(decider, draft, draft->order[STAGE_MAIN].items[i]);
    for (int stage = STAGE_COUNT - 1; stage >= 0; stage--) {
        for (size_t i = draft->order[stage].count; i-- > 0;) {
            int32_t index = draft->order[stage].items[i];
            /* Every test uses the listed before_all scenes. An after_each hook runs to the last. */
            if (stage == STAGE_BEFORE_ALL && draft->vertices.items[index].listed &&
                latest > draft->end && !find_limit(decider, draft, index, latest))
                extend(decider, draft, index, latest);
            if (stage == STAGE_AFTER_EACH)
                extend(decider, draft, index, draft->end);
            pass_on(decider, draft, index);
        }
    }
    free(decider->has_passed_on);
    warn_of_early_ends(draft);
}

static void ask_lender(const Planner *planner, Ref ref, Lifetime until) {
    int32_t test = draft_find_foreign(planner, ref);
    if (test == NO_VERTEX)
        return;
    Vertex *lent = &planner->drafts[ref.scenario].vertices.items[test];
    lent->lifetime = later_of(lent->lifetime, until);
}

/* Tells the earlier scenarios what this one needs of them, and what it opens for itself. */
static void look_back(Decider *decider, Draft *draft) {
    for (size_t i = 0; i < draft->foreign_needs.count; i++) {
        ForeignNeed need = draft->foreign_needs.items[i];
        ask_lender(decider->planner, need.ref,
                   later_of(draft->end, draft->vertices.items[need.vertex].lifetime));
    }
    RefList needs = draft->scenario->depends_on;
    for (size_t i = 0; draft->mode == MODE_DEPENDENCY_BASED && i < needs.count; i++)
        ask_lender(decider->planner, needs.items[i], draft->end);
    decider->has_lenders |= draft->foreign_needs.count || needs.count;
    for (int32_t i = 0; decider->has_lenders && (size_t)i < draft->vertices.count; i++)
        if (!draft->vertices.items[i].is_instance && draft_opens(draft, i))
            *map_slot(&decider->later_openers, draft_scene(draft, i)->name) = draft;
}

void lifetimes_decide(Planner *planner) {
    Decider decider = {.planner = planner};
    for (size_t i = planner->plan->scenarios.count; i-- > 0;) {
        Draft *draft = &planner->drafts[planner->plan->scenarios.items[i]];
        decide_within(&decider, draft);
        look_back(&decider, draft);
    }
    map_free(&decider.later_openers);
    VEC_FREE(decider.pending);
}

/* A test's closer is not run, unless something beyond the scenario uses the test. --scene leaves
 * its scenes up even then. */
static bool is_left_open(const Draft *draft, int32_t index) {
    const Vertex *vertex = &draft->vertices.items[index];
    if (vertex->part != PART_TEST || draft->mode == MODE_PASSTHROUGH ||
        scene_closer(draft_scene(draft, index)) == NO_SCENE ||
        lifetime_ends_by_planned_closer(draft, index))
        return false;
    if (vertex->is_instance)
        return !sharing_find(draft, index)->is_needed;
    return vertex->why == WHY_SELECTED || vertex->lifetime <= draft->end;
}

Lifetime lifetime_of(const Draft *draft, int32_t index, int what) {
    const Vertex *vertex = &draft->vertices.items[index];
    bool ends_with_unit =
        !vertex->is_instance && (is_each_hook(vertex) || vertex->part == PART_WHEN);
    if (what == CLOSES_OWN && is_left_open(draft, index))
        return LEFT_OPEN;
    if (what == CLOSES_OWN)
        return ends_with_unit ? UNTIL_UNIT : vertex->lifetime;
    if (what == CLOSES_MEMBERS && ends_with_unit && vertex->part == PART_BEFORE_EACH)
        return UNTIL_UNIT;
    return later_of(vertex->lifetime, draft->end);
}
