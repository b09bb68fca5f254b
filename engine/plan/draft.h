/* The planner's working state for one scenario. Each pass reads and extends a Draft.
 *
 * A vertex is a scene in one part: the same scene may be set-up and a test. Emission turns each
 * vertex into a node, or an each-hook or `when` scene into one node a test. */
#pragma once

#include "plan/needs.h"
#include "plan/patterns.h"
#include "plan/plan.h"

enum { NO_VERTEX = -1, NO_FIXTURE = -1, UNPLACED = -1 };

/* The purpose for which a vertex runs its scene. */
typedef enum {
    PART_SETUP, /* listed in before_all, or pulled in */
    PART_BEFORE_EACH,
    PART_TEST,
    PART_AFTER_EACH,
    PART_AFTER_ALL,
    PART_WHEN,
    PART_CLEANUP /* of a fixture, pulled in */
} Part;

/* The part of a scene that the stage lists. */
static inline Part part_listed_in(Stage stage) {
    static const Part parts[STAGE_COUNT] = {
        [STAGE_BEFORE_ALL] = PART_SETUP,    [STAGE_BEFORE_EACH] = PART_BEFORE_EACH,
        [STAGE_MAIN] = PART_TEST,           [STAGE_AFTER_EACH] = PART_AFTER_EACH,
        [STAGE_AFTER_ALL] = PART_AFTER_ALL,
    };
    return parts[stage];
}

/* Until when something stays open; a greater value is later. A value from 0 below UNTIL_SCENARIO is
 * a position in main. UNTIL_SCENARIO + n is the end of the scenario at place n in Plan.scenarios.
 */
typedef int32_t Lifetime;
enum {
    UNTIL_UNIT = -1,
    UNTIL_SCENARIO = 1 << 30,
    UNTIL_RUN = INT32_MAX - 1,
    LEFT_OPEN = INT32_MAX
};

typedef struct Vertex {
    int32_t scene;
    int32_t cause;       /* as in Node */
    int32_t sibling;     /* the scene's next vertex */
    int32_t position;    /* in its stage; UNPLACED until sorted */
    int32_t node;        /* the vertex's latest node, or NO_NODE */
    Lifetime lifetime;   /* when its last user ends; only order/lifetime.c writes it */
    int32_t in_teardown; /* for teardown.c: its place, from 1, in the teardown being ordered */
    uint8_t part;        /* Part */
    uint8_t stage;       /* Stage */
    uint8_t why;         /* Why */
    bool listed : 1;
    bool early : 1; /* needed before main, and so unable to wait for a test */
    bool linked : 1;
    bool is_idle : 1;      /* a `when` scene that needs nothing: its targets are all skipped */
    bool anchored : 1;     /* placed by a dependent rather than by its fixture's users */
    bool undone : 1;       /* a fixture's set-up whose clean-up is in the plan */
    bool shared : 1;       /* one node stands for it in every scenario */
    bool is_instance : 1;  /* a run of a scene that is one instance for the whole run */
    bool members_open : 1; /* its chains' members may leave something to close */
    bool late_open : 1;    /* those members' late dependencies may do so */
    bool has_late : 1;
} Vertex;

/* Links on a loop give way, the weakest first. */
typedef enum {
    STRENGTH_WRITTEN, /* depends_on */
    STRENGTH_FIXTURE, /* to a set-up; a loop is an error */
    STRENGTH_IMPLIED, /* what its closer, check or chain members need */
    STRENGTH_CLEANUP, /* from a clean-up */
    STRENGTH_ORDER,
    STRENGTH_UNIT, /* what the rest of a test's unit needs */
    STRENGTH_NEST  /* a fixture outlives those built on it */
} Strength;

typedef enum { LINK_KEPT, DROPPED_ON_LOOP, DROPPED_BY_STAGES } Drop;

/* One name under `order`, for warnings. */
typedef struct Constraint {
    const Scene *scene;
    OrderKind kind;
    const Value *name;
} Constraint;

typedef struct FixtureRole {
    int32_t fixture;
    int32_t who; /* a scene that provides the fixture, or a vertex that requires it */
    bool is_implied;
} FixtureRole;

/* A scenario's fixtures, numbered. */
typedef struct Fixtures {
    Map numbers; /* by name, from 1 */
    VEC(const char *) names;
    Groups setups, cleanups; /* by fixture: scenes */
    uint8_t *states;         /* by fixture, for fixtures.c */
    VEC(FixtureRole) uses;
    IndexVec unclean; /* first uses of the fixtures whose clean-ups are not yet pulled in */
} Fixtures;

/* What a NODE_CLOSE will close of its opener. */
enum { CLOSES_OWN = 1, CLOSES_MEMBERS = 2, CLOSES_LATE = 4 };

/* A closing, or a scene that runs among the closings. */
typedef struct Closing {
    struct Draft *draft;
    int32_t vertex;
    int32_t opener; /* a node; NO_NODE for a fixture's clean-up, which has yet to run */
    int what;
} Closing;

typedef struct Teardown {
    VEC(Closing) items; /* in order of opening */
} Teardown;

/* A vertex's dependency on a scene of another scenario. */
typedef struct ForeignNeed {
    int32_t vertex;
    Ref ref;
} ForeignNeed;

/* `from` runs after `to`. */
typedef struct Link {
    int32_t from, to;
    int32_t constraint; /* with STRENGTH_ORDER: index in Draft.constraints */
    uint8_t kind;       /* EdgeKind */
    uint8_t strength;   /* Strength */
    uint8_t dropped;    /* Drop */
} Link;

/* A place in a depth-first walk. */
typedef struct Visit {
    int32_t vertex;
    uint32_t next_link;
} Visit;

/* Why `disabled` skips a scene or a scenario. */
typedef struct Skip {
    const char *reason; /* NULL if nothing is skipped */
    bool is_inherited;  /* The skip comes from a dependency, which the reason already names. */
} Skip;

/* What the drafts of one plan share. */
typedef struct Planner {
    Plan *plan;
    const Selection *selection;
    Diagnostics *diagnostics;
    struct Draft *drafts; /* by scenario */
    Patterns no_setup, no_cleanup, no_fixture;
    Map shared; /* by file and name: a SharedScene */
    /* By place in Plan.scenarios: what closes once that scenario is over. A last one ends the run.
     */
    Teardown *teardowns;
    size_t awaited_scenarios; /* how many the latest of those teardowns has waited for */
    int32_t last_teardown;    /* its last node, or NO_NODE */
} Planner;

typedef struct Draft {
    Planner *planner;
    const Scenario *scenario;
    int32_t index; /* of the scenario in the suite */
    Mode mode;
    Diagnostics *diagnostics;
    Arena *arena;                /* the plan's */
    IndexVec lists[STAGE_COUNT]; /* scenes, as asked for */
    Why why_test;                /* why the scenes in main are there */
    uint8_t *forced; /* by scene: the Why of a test that the filters left out, else 0; or NULL */
    Skip skip;       /* of the whole scenario */
    Skip *skips;     /* by scene; NULL if no scene is skipped */
    Groups whens;    /* by target scene: its `when` scenes */
    Fixtures fixtures;
    VEC(Constraint) constraints;
    uint8_t *order_marks; /* by scene, for graph/constraints.c; NULL until needed */
    Lifetime end;         /* of this scenario */
    VEC(ForeignNeed) foreign_needs;
    Groups foreign_needs_of; /* by vertex: indices of those; empty if there are none */
    int32_t *first_vertex;   /* by scene */
    VEC(Vertex) vertices;
    VEC(Link) links;
    Groups links_from;           /* by vertex: indices of links, in the order written */
    IndexVec order[STAGE_COUNT]; /* vertices: as listed, and after sorting all of them */
} Draft;

/* Indexes `when` scenes by target and fixtures by name. Selection already needs both indices. */
void draft_index_scenes(Draft *draft);

/* NO_FIXTURE if no scene provides it. */
int32_t fixture_find(const Draft *draft, const Value *name);

void draft_free(Draft *draft);
int32_t draft_find(const Draft *draft, int32_t scene, Part part);
/* Adds the vertices that stand for `vertex` in its stage's order: the targets of a `when` scene,
 * else the vertex itself.
 */
void draft_add_carriers(const Draft *draft, int32_t vertex, IndexVec *carriers);
/* Whether the vertex serves only a fixture, and so runs as near as possible to the fixture's users.
 */
bool draft_floats(const Draft *draft, int32_t vertex);
/* Whether the vertex has a closer or chain whose closing waits for after_all. */
bool draft_closes_in_after_all(const Draft *draft, int32_t vertex);
/* Whether a vertex of main keeps something open past main, whoever uses it. */
bool draft_outlasts_main(const Draft *draft, int32_t index);
int32_t draft_add_vertex(Draft *draft, int32_t scene, Part part, Why why, int32_t cause);
void draft_link(Draft *draft, int32_t from, int32_t to, EdgeKind kind, Strength strength);
/* Notes what `scene` and its closer and check need of other scenarios, on behalf of `vertex`. */
void draft_note_foreign_needs(Draft *draft, int32_t vertex, int32_t scene);
/* The test that a name of another scenario's scene stands for, in that scenario's draft, or
 * NO_VERTEX. */
int32_t draft_find_foreign(const Planner *planner, Ref ref);
/* Brings links_from up to date. */
void draft_index_links(Draft *draft);

static inline const Scene *draft_scene(const Draft *draft, int32_t vertex) {
    return &draft->scenario->scenes[draft->vertices.items[vertex].scene];
}
static inline Link *draft_link_at(const Draft *draft, uint32_t at) {
    return &draft->links.items[draft->links_from.items[at]];
}
/* Whether `from` may use what `to` has opened. */
static inline bool link_uses(const Link *link) {
    return link->kind == EDGE_SERVES || edge_hands_on((Edge){.kind = link->kind});
}
/* Whether the vertex leaves anything to close, by itself or by its chains. */
static inline bool draft_opens(const Draft *draft, int32_t vertex) {
    return draft_closes_in_after_all(draft, vertex) ||
           scene_leaves_resources(draft_scene(draft, vertex));
}
static inline const char *draft_skip(const Draft *draft, int32_t scene) {
    return draft->skips ? draft->skips[scene].reason : NULL;
}
