/* The planner's working state for one scenario, and the passes over it in their order.
 *
 * A vertex is a scene in one part: the same scene may be set-up and a test. Emission turns each
 * vertex into a node, or an each-hook or `when` scene into one node a test. */
#pragma once

#include "plan/needs.h"
#include "plan/plan.h"

enum { NO_VERTEX = -1 };

typedef enum {
    PART_SETUP, /* listed in before_all, or pulled in */
    PART_BEFORE_EACH,
    PART_TEST,
    PART_AFTER_EACH,
    PART_AFTER_ALL,
    PART_WHEN
} Part;

typedef struct Vertex {
    int32_t scene;
    int32_t cause;    /* as in Node */
    int32_t sibling;  /* the scene's next vertex */
    int32_t position; /* in its stage, once sorted; -1 before */
    int32_t node;     /* the latest that was emitted for it */
    uint8_t part;     /* Part */
    uint8_t stage;    /* Stage */
    uint8_t why;      /* Why */
    bool listed : 1;
    bool early : 1; /* needed before main starts, so it cannot wait for a test */
    bool linked : 1;
    bool members_open : 1; /* its chains' members may leave something to close */
    bool late_open : 1;    /* so may their late dependencies */
    bool has_late : 1;
} Vertex;

/* Links on a loop give way, the weakest first. */
typedef enum {
    STRENGTH_WRITTEN, /* depends_on */
    STRENGTH_IMPLIED, /* what its closer, check or chain members need */
    STRENGTH_UNIT,    /* what the rest of a test's unit needs */
    STRENGTH_COUNT
} Strength;

/* `from` runs after `to`. */
typedef struct Link {
    int32_t from, to;
    uint8_t kind;     /* EdgeKind */
    uint8_t strength; /* Strength */
    bool dropped;
} Link;

typedef struct Draft {
    const Scenario *scenario;
    int32_t index; /* of the scenario in the suite */
    Mode mode;
    Diagnostics *diagnostics;
    Arena *arena;                /* the plan's */
    IndexVec lists[STAGE_COUNT]; /* scenes, as asked for */
    Why why_test;                /* why the scenes in main are there */
    const char **skips;          /* by scene, why `disabled` skips it; NULL if none is disabled */
    Groups whens;                /* by scene: the `when` scenes that name it */
    int32_t *first_vertex;       /* by scene */
    VEC(Vertex) vertices;
    VEC(Link) links;
    Groups links_from;           /* by vertex: indices of links, in the order written */
    IndexVec order[STAGE_COUNT]; /* vertices: as listed, and after sorting all of them */
} Draft;

/* select.c: fills the drafts' lists. False after reporting errors. */
bool drafts_select(Draft *drafts, const Suite *suite, const Selection *selection,
                   Diagnostics *diagnostics);
/* skips.c */
void draft_find_skips(Draft *draft);
/* gather.c: makes a vertex of everything that is listed or needed, and links them. */
void draft_gather(Draft *draft);
/* loops.c: drops the links of that strength which lie on a loop of links at least as strong. */
void draft_break_loops(Draft *draft, Strength strength);
/* stages.c */
void draft_assign_stages(Draft *draft);
/* sort.c */
void draft_sort(Draft *draft);
/* lifetime.c: by vertex, the last position in main that needs it open, or UNTIL_AFTER_ALL. */
int32_t *draft_find_last_users(const Draft *draft);
enum { UNTIL_AFTER_ALL = INT32_MAX };
/* emit.c: adds the scenario's nodes to the plan. */
void draft_emit(Draft *draft, Plan *plan, int32_t rounds);

/* reuse.c: for the nodes just emitted. */
void draft_mark_reuse(const Draft *draft, Plan *plan, size_t first_node);

/* draft.c */
void draft_free(Draft *draft);
int32_t draft_find(const Draft *draft, int32_t scene, Part part);
int32_t draft_add_vertex(Draft *draft, int32_t scene, Part part, Why why, int32_t cause);
void draft_link(Draft *draft, int32_t from, int32_t to, EdgeKind kind, Strength strength);
/* Brings links_from up to date. */
void draft_index_links(Draft *draft);

static inline const Scene *draft_scene(const Draft *draft, int32_t vertex) {
    return &draft->scenario->scenes[draft->vertices.items[vertex].scene];
}
static inline Link *draft_link_at(const Draft *draft, uint32_t at) {
    return &draft->links.items[draft->links_from.items[at]];
}
static inline const char *draft_skip(const Draft *draft, int32_t scene) {
    return draft->skips ? draft->skips[scene] : NULL;
}
