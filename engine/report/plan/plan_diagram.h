/* A plan as boxes and arrows. The arrows are the relations that the files state, not the plan's
 * own edges, most of which only keep stages and units apart. */
#pragma once

#include "plan/groups.h"
#include "plan/outline.h"
#include "report/terminal.h"

typedef enum { BOX_TEST, BOX_SCENE, BOX_FIXTURE, BOX_SCENARIO } BoxKind;

/* The group of the boxes that lie in a scenario but in none of its stages. */
enum { OUTSIDE_STAGES = STAGE_COUNT, GROUP_COUNT };

typedef struct Box {
    BoxKind kind;
    const char *name;
    const char *note;   /* a second line, or NULL */
    const Scene *scene; /* NULL for a fixture or a scenario */
    Stage stage;
    bool is_skipped;
    bool is_on_demand; /* it runs only if a call, a chain or a reuse check comes to it */
} Box;

/* Points from what runs first. */
typedef struct Arrow {
    int32_t from, to;
    const char *label;
    bool is_loose; /* `to` does not need `from` to pass */
} Arrow;

typedef struct Cluster {
    const char *name;
    IndexVec groups[GROUP_COUNT]; /* boxes, by stage */
} Cluster;

typedef struct Diagram {
    VEC(Cluster) clusters; /* one a scenario */
    VEC(Box) boxes;
    VEC(Arrow) arrows;
    Arena arena;
} Diagram;

/* It borrows from the plan and its outlines. */
Diagram diagram_make(const Plan *plan, const Outline *outlines);
void diagram_free(Diagram *diagram);

void diagram_write_dot(Terminal *out, const Diagram *diagram);
void diagram_write_mermaid(Terminal *out, const Diagram *diagram);
