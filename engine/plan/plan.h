/* The plan: a graph of scene runs, made from the model and a selection with no I/O and no clock. */
#pragma once

#include "base/record.h"
#include "scenario/model/model.h"

enum { NO_NODE = -1 };

typedef struct TextList {
    const char *const *items;
    size_t count;
} TextList;

/* One part of the selected tests. All zeroes is all of them. */
typedef struct Shard {
    int32_t index, count; /* the index is from 1 */
    /* How long a test takes, negative if that is not known. NULL balances by count. */
    Micros (*duration_of)(void *context, const Scenario *scenario, const Scene *scene);
    void *context;
} Shard;

typedef struct Pick {
    int32_t scenario, scene;
} Pick;

/* What the command line asks for. All zeroes asks for every test. */
typedef struct Selection {
    bool overrides_mode;
    Mode mode;
    /* Names as typed: `scene`, `scenario/scene`, or several with commas between them. */
    TextList scenes;
    bool is_for_shell; /* a shell will take the place of the one scene in `scenes` */
    bool replaces_stage[STAGE_COUNT];
    TextList stages[STAGE_COUNT];
    TextList include_patterns; /* -R */
    TextList exclude_patterns; /* -E */
    TextList scenarios;        /* names as typed; none means all */
    TextList tags;
    TextList excluded_tags;
    /* Fixtures whose set-up or clean-up is not pulled in. */
    TextList no_setup_patterns;   /* -FS */
    TextList no_cleanup_patterns; /* -FC */
    TextList no_fixture_patterns; /* -FA */
    bool shuffles, reverses;
    int64_t seed;
    /* A further filter of the tests, if not NULL. */
    bool (*keeps_test)(void *context, const Scenario *scenario, const Scene *scene);
    void *keeps_context;
    /* If not NULL, these tests and their scenarios come as early as the constraints allow. */
    bool (*goes_first)(void *context, const Scenario *scenario, const Scene *scene);
    void *first_context;
    int32_t repeat; /* rounds of main; 0 means 1 */
    Shard shard;
    /* If there are any, these are the tests, in this order, whatever the filters and the shuffle
     * say. A scenario takes the place of its last pick. */
    const Pick *picks;
    size_t pick_count;
} Selection;

typedef enum {
    NODE_SCENE,
    NODE_CLOSE,  /* closes what its opener left open, if anything */
    NODE_BORROW, /* a scenario's use of set-up that the whole run shares */
    NODE_JOIN,   /* runs nothing: many edges meet in it */
    NODE_BEGIN,  /* of a scenario */
    NODE_END     /* of a scenario; it holds the scenario's verdict */
} NodeKind;

typedef enum {
    EDGE_AFTER,    /* order alone */
    EDGE_NEEDS,    /* the earlier node must pass, and hands on its variables */
    EDGE_GATE,     /* the earlier node must not fail */
    EDGE_FIXTURE,  /* the earlier node must not fail, and hands on its variables */
    EDGE_SEES,     /* the earlier node hands on its variables if it passed */
    EDGE_BUILT_ON, /* to an earlier before_all hook whose state the node may use; no variables */
    EDGE_SERVES,   /* a chain member's dependency, judged only if the member is tried */
    EDGE_CLEANS,   /* from a fixture's clean-up to a user, whose start makes the clean-up owed */
    EDGE_UNDOES,   /* like EDGE_CLEANS, to a set-up, which hands on its variables */
    EDGE_IF_ALL_PASSED, /* the conditions under `order`; see edge_of_condition */
    EDGE_IF_ANY_PASSED,
    EDGE_IF_ALL_FAILED,
    EDGE_IF_ANY_FAILED
} EdgeKind;

/* Points from a node to one that precedes it, and so has a lower index. */
typedef struct Edge {
    int32_t node;
    EdgeKind kind;
} Edge;

typedef enum {
    WHY_LISTED,
    WHY_DEFAULT_TEST,
    WHY_SELECTED,
    WHY_DEPENDENCY,
    WHY_NEEDED_EARLIER,
    WHY_CLOSER_DEPENDENCY,
    WHY_WHEN,
    WHY_FIXTURE,
    WHY_CONDITION,
    WHY_OTHER_SCENARIO
} Why;

/* How kept state applies to a scene's node. Only plan/emit/reuse.c writes it. */
typedef struct NodeReuse {
    bool reuses;     /* Kept state may stand for the scene. */
    bool keeps;      /* What the scene builds is kept. */
    bool is_lasting; /* The scene is kept, or only names scenes that are. */
} NodeReuse;

/* The NODE_CLOSE nodes that close what a scene's node opens. NO_NODE means that nothing opens. */
typedef struct NodeTeardown {
    int32_t own;     /* for the scene's closer, services and folders */
    int32_t members; /* for what its chain members open */
    int32_t late;    /* for what the late dependencies of those members open */
} NodeTeardown;

typedef struct Node {
    uint8_t kind;     /* NodeKind */
    uint8_t stage;    /* Stage */
    uint8_t role;     /* Role */
    uint8_t why;      /* Why */
    bool starts_job;  /* A job's nodes, up to the next job's start, run in turn in one slot. */
    bool leaves_open; /* a test whose closer is not run */
    bool is_listed;   /* a NODE_CLOSE whose opener's closer has a node of its own */
    bool is_fixture;  /* set-up that is there for a fixture alone, or that a clean-up undoes */
    bool on_success;  /* skipped if anything has failed */
    bool is_borrowed; /* needed by later scenarios, and so run even if its own scenario fails */
    NodeReuse reuse;
    int32_t round; /* of --repeat, from 0; 0 outside main */
    int32_t scenario;
    int32_t setting; /* index in Plan.settings */
    int32_t scene;   /* for NODE_CLOSE its opener's; NO_SCENE for the other kinds that run none */
    int32_t cause;   /* the scene that `why` speaks of, or NO_SCENE */
    int32_t test;    /* the test node of its unit, or NO_NODE */
    int32_t opener;  /* what a NODE_CLOSE closes or a NODE_BORROW uses */
    NodeTeardown teardown;
    uint32_t first_edge, edge_count;
    const char *skip; /* why the node will be skipped whatever happens, or NULL */
} Node;

/* What scenes run within. Each scenario has one, at its own index. Shared set-up has a further
 * one: a copy of its first scenario in which the defining file stands for the whole. */
typedef struct Setting {
    const Scenario *scenario;
    Mode mode;
    bool is_used;
    int32_t end;    /* its NODE_END, or NO_NODE */
    int32_t *tests; /* by scene, its last node as a test; NULL unless another scenario names one */
} Setting;

typedef struct Plan {
    const Suite *suite;
    VEC(Node) nodes; /* in the order in which one slot runs them */
    VEC(Edge) edges;
    VEC(int32_t) scenarios; /* those that have nodes, in order */
    VEC(Setting) settings;
    size_t test_count;
    const char *digest; /* with a shard: of all shards' scenes and their split; else NULL */
    Arena arena;
} Plan;

/* Runs the passes, in plan/passes/. Returns false after reporting errors. Either way the caller
 * frees the plan. */
bool plan_make(Plan *plan, const Suite *suite, const Selection *selection,
               Diagnostics *diagnostics);
void plan_free(Plan *plan);

static inline const Scene *plan_scene(const Plan *plan, const Node *node) {
    return &plan->suite->scenarios[node->scenario].scenes[node->scene];
}
static inline const char *plan_node_name(const Plan *plan, const Node *node) {
    return node->scene == NO_SCENE ? plan->suite->scenarios[node->scenario].name
                                   : plan_scene(plan, node)->name;
}
static inline const Edge *plan_edges(const Plan *plan, const Node *node) {
    return plan->edges.items + node->first_edge;
}
static inline bool edge_hands_on(Edge edge) {
    return edge.kind == EDGE_NEEDS || edge.kind == EDGE_FIXTURE || edge.kind == EDGE_SEES ||
           edge.kind == EDGE_UNDOES;
}
static inline bool edge_owes_cleanup(EdgeKind kind) {
    return kind == EDGE_CLEANS || kind == EDGE_UNDOES;
}
_Static_assert(ORDER_BEFORE < ORDER_AFTER_ALL_SUCCESS && ORDER_AFTER < ORDER_AFTER_ALL_SUCCESS &&
                   ORDER_KIND_COUNT - ORDER_AFTER_ALL_SUCCESS == 4,
               "loops over the four conditions run from ORDER_AFTER_ALL_SUCCESS to the last kind");
static inline EdgeKind edge_of_condition(OrderKind kind) {
    static const EdgeKind edges[ORDER_KIND_COUNT] = {
        [ORDER_BEFORE] = EDGE_AFTER,
        [ORDER_AFTER] = EDGE_AFTER,
        [ORDER_AFTER_ALL_SUCCESS] = EDGE_IF_ALL_PASSED,
        [ORDER_AFTER_ANY_SUCCESS] = EDGE_IF_ANY_PASSED,
        [ORDER_AFTER_ALL_FAILURE] = EDGE_IF_ALL_FAILED,
        [ORDER_AFTER_ANY_FAILURE] = EDGE_IF_ANY_FAILED,
    };
    return edges[kind];
}
/* The node that a name of another scenario, or of its scene, stands for; or NO_NODE. */
static inline int32_t plan_foreign_node(const Plan *plan, Ref ref) {
    const Setting *setting = &plan->settings.items[ref.scenario];
    if (ref.scene == NO_SCENE)
        return setting->end;
    return setting->tests ? setting->tests[ref.scene] : NO_NODE;
}
