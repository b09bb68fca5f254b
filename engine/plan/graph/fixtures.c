#include "plan/graph/fixtures.h"

#include "plan/graph/servers.h"

enum { UNUSED, SET_UP, NOT_SET_UP };

static bool is_excluded(const Draft *draft, int32_t fixture, const Patterns *patterns) {
    const char *name = draft->fixtures.names.items[fixture];
    return patterns_match(patterns, draft->scenario, name) ||
           patterns_match(&draft->planner->no_fixture, draft->scenario, name);
}

static void require(Draft *draft, int32_t vertex, const Scene *scene) {
    Fixtures *fixtures = &draft->fixtures;
    for (size_t i = 0; i < scene->fixtures_required.count; i++) {
        int32_t fixture = fixture_find(draft, scene->fixtures_required.items[i]);
        if (fixture == NO_FIXTURE)
            continue;
        uint8_t *state = &fixtures->states[fixture];
        if (*state == UNUSED) {
            *state = is_excluded(draft, fixture, &draft->planner->no_setup) ? NOT_SET_UP : SET_UP;
            VEC_PUSH(fixtures->unclean, (int32_t)fixtures->uses.count);
        }
        VEC_PUSH(fixtures->uses,
                 (FixtureRole){fixture, vertex, scene != draft_scene(draft, vertex)});
        FOR_GROUP (at, fixtures->setups, fixture) {
            if (*state == SET_UP)
                graph_pull(draft, vertex, fixtures->setups.items[at], WHY_FIXTURE);
        }
    }
}

void fixtures_require(Draft *draft, int32_t vertex, const Scene *scene) {
    require(draft, vertex, scene);
    if (scene_closer(scene) != NO_SCENE)
        require(draft, vertex, &draft->scenario->scenes[scene_closer(scene)]);
    if (scene_check(scene) != NO_SCENE)
        require(draft, vertex, &draft->scenario->scenes[scene_check(scene)]);
}

/* The fixture that was required last is cleaned up first. */
void fixtures_pull_cleanups(Draft *draft) {
    Fixtures *fixtures = &draft->fixtures;
    while (fixtures->unclean.count) {
        FixtureRole use = fixtures->uses.items[VEC_POP(fixtures->unclean)];
        if (is_excluded(draft, use.fixture, &draft->planner->no_cleanup))
            continue;
        FOR_GROUP (at, fixtures->cleanups, use.fixture) {
            graph_find_cleanup(draft, fixtures->cleanups.items[at],
                               draft->vertices.items[use.who].scene);
        }
    }
}

typedef struct Linker {
    Draft *draft;
    Groups uses;     /* by fixture: indices of its uses */
    int32_t *seen;   /* by fixture: the last clean-up whose walk met the fixture */
    Groups links_to; /* by vertex: the links to it, as they were before any clean-up's */
    int32_t *met;    /* by vertex: the last clean-up that met it as a holder */
    IndexVec carriers, inner, holders;
} Linker;

static void link_user(Draft *draft, FixtureRole use) {
    FOR_GROUP (at, draft->fixtures.setups, use.fixture) {
        int32_t setup = graph_find_server(draft, use.who, draft->fixtures.setups.items[at]);
        if (setup != NO_VERTEX && setup != use.who)
            draft_link(draft, use.who, setup, EDGE_FIXTURE,
                       use.is_implied ? STRENGTH_IMPLIED : STRENGTH_FIXTURE);
    }
}

static void follow(Linker *linker, int32_t cleanup, int32_t vertex, EdgeKind kind) {
    linker->carriers.count = 0;
    draft_add_carriers(linker->draft, vertex, &linker->carriers);
    for (size_t i = 0; i < linker->carriers.count; i++)
        if (linker->carriers.items[i] != cleanup)
            draft_link(linker->draft, cleanup, linker->carriers.items[i], kind,
                       kind == EDGE_AFTER ? STRENGTH_NEST : STRENGTH_CLEANUP);
}

/* What a user opens stays open for its holders: the vertices that use it, directly or not. */
static void follow_holders(Linker *linker, int32_t cleanup, int32_t user) {
    VEC_PUSH(linker->holders, user);
    while (linker->holders.count) {
        int32_t held = VEC_POP(linker->holders);
        FOR_GROUP (at, linker->links_to, held) {
            Link link = linker->draft->links.items[linker->links_to.items[at]];
            if (!link_uses(&link) || link.from == cleanup || linker->met[link.from] == cleanup)
                continue;
            linker->met[link.from] = cleanup;
            follow(linker, cleanup, link.from, EDGE_AFTER);
            VEC_PUSH(linker->holders, link.from);
        }
    }
}

/* Notes on the way the fixtures that the users set up. */
static void follow_users(Linker *linker, int32_t cleanup, int32_t fixture, EdgeKind kind) {
    const Draft *draft = linker->draft;
    FOR_GROUP (at, linker->uses, fixture) {
        int32_t user = draft->fixtures.uses.items[linker->uses.items[at]].who;
        NameList built = draft_scene(draft, user)->extras->fixtures_setup;
        follow(linker, cleanup, user, kind);
        if (draft_opens(draft, user))
            follow_holders(linker, cleanup, user);
        for (size_t i = 0; i < built.count; i++) {
            int32_t inner = fixture_find(draft, built.items[i]);
            if (linker->seen[inner] != cleanup)
                VEC_PUSH(linker->inner, inner);
            linker->seen[inner] = cleanup;
        }
    }
}

/* An inner fixture ends with its users and its clean-ups. Those clean-ups in turn wait for
 * the fixtures that are built on the inner one. */
static void follow_inner_fixture(Linker *linker, int32_t cleanup, int32_t fixture) {
    Draft *draft = linker->draft;
    bool is_cleaned = false;
    FOR_GROUP (at, draft->fixtures.cleanups, fixture) {
        int32_t inner = graph_find_cleanup(draft, draft->fixtures.cleanups.items[at], NO_SCENE);
        if (inner == NO_VERTEX || inner == cleanup)
            continue;
        follow(linker, cleanup, inner, EDGE_AFTER);
        is_cleaned = true;
    }
    size_t deeper = linker->inner.count;
    follow_users(linker, cleanup, fixture, EDGE_AFTER);
    while (is_cleaned && linker->inner.count > deeper)
        linker->seen[VEC_POP(linker->inner)] = NO_VERTEX;
}

static bool can_set_up_fixture(Part part) {
    return part == PART_SETUP || part == PART_BEFORE_EACH || part == PART_TEST;
}

static void follow_setup(Linker *linker, int32_t cleanup, int32_t scene) {
    Vertex *vertices = linker->draft->vertices.items;
    for (int32_t run = linker->draft->first_vertex[scene]; run != NO_VERTEX;
         run = vertices[run].sibling) {
        if (!can_set_up_fixture(vertices[run].part))
            continue;
        follow(linker, cleanup, run, EDGE_UNDOES);
        vertices[run].undone = true;
    }
}

static void link_cleanup(Linker *linker, int32_t cleanup, int32_t fixture) {
    const Groups *setups = &linker->draft->fixtures.setups;
    /* A hook cleans up after each test, and so waits for no other. */
    if (cleanup == NO_VERTEX || linker->draft->vertices.items[cleanup].part == PART_AFTER_EACH)
        return;
    FOR_GROUP (at, *setups, fixture) {
        follow_setup(linker, cleanup, setups->items[at]);
    }
    follow_users(linker, cleanup, fixture, EDGE_CLEANS);
    while (linker->inner.count)
        follow_inner_fixture(linker, cleanup, VEC_POP(linker->inner));
}

void fixtures_link(Draft *draft) {
    const Fixtures *fixtures = &draft->fixtures;
    for (size_t i = 0; i < fixtures->uses.count; i++)
        link_user(draft, fixtures->uses.items[i]);
    if (!fixtures->names.count)
        return;
    Linker linker = {.draft = draft,
                     .links_to = GROUP_BY(draft->links, to, draft->vertices.count),
                     .met = indices_new(draft->vertices.count),
                     .uses = GROUP_BY(fixtures->uses, fixture, fixtures->names.count),
                     .seen = indices_new(fixtures->names.count)};
    for (int32_t fixture = 0; (size_t)fixture < fixtures->names.count; fixture++) {
        FOR_GROUP (at, fixtures->cleanups, fixture) {
            link_cleanup(&linker, graph_find_cleanup(draft, fixtures->cleanups.items[at], NO_SCENE),
                         fixture);
        }
    }
    groups_free(&linker.uses);
    groups_free(&linker.links_to);
    free(linker.met);
    VEC_FREE(linker.holders);
    free(linker.seen);
    VEC_FREE(linker.carriers);
    VEC_FREE(linker.inner);
}

void fixtures_report_dropped(const Draft *draft) {
    for (size_t i = 0; i < draft->links.count; i++) {
        const Link *link = &draft->links.items[i];
        if (!link->dropped)
            continue;
        const Scene *from = draft_scene(draft, link->from);
        const char *to = draft_scene(draft, link->to)->name;
        if (link->strength == STRENGTH_FIXTURE)
            diagnose(draft->diagnostics, SEVERITY_ERROR, from->place,
                     "fixture cycle: '%s' requires a fixture of '%s', which in turn needs '%s'",
                     from->name, to, from->name);
        else if (link->strength == STRENGTH_CLEANUP)
            diagnose(draft->diagnostics, SEVERITY_WARNING, from->place,
                     "the clean-up '%s' cannot wait for '%s', which %s", from->name, to,
                     link->dropped == DROPPED_ON_LOOP ? "in turn waits for it"
                                                      : "runs in a later stage");
    }
}
