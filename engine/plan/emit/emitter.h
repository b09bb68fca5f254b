/* Adds nodes, edges and jobs to a plan; emit.c decides which. */
#pragma once

#include "plan/draft.h"

typedef struct Emitter {
    Draft *draft;
    Plan *plan;
    int32_t barrier;   /* the job that every later one waits for */
    IndexVec jobs;     /* the jobs since the barrier */
    int32_t last_late; /* the last node with late dependencies */
    int32_t round;     /* of --repeat, from 0; 0 outside main */
    int32_t unit_test; /* the test node of the unit being emitted, or NO_NODE */
} Emitter;

/* How a node stands to the one before it. */
typedef enum {
    START_IN_JOB, /* in the same job */
    START_JOB,    /* a new job, which overlaps others if the scenario is parallel */
    START_BARRIER /* a new job that overlaps none of its scenario */
} Start;

/* The emitter's jobs will wait for `barrier`, which may be NO_NODE. */
Emitter emitter_make(Draft *draft, int32_t barrier);
/* Adds a node that runs no scene, and returns its index. */
int32_t emitter_add_node(Emitter *emitter, NodeKind kind, Stage stage, Start start);
/* Adds an edge from the newest node. NO_NODE adds nothing. */
void emitter_add_edge(Emitter *emitter, int32_t to, EdgeKind kind);
/* Adds an edge for each of the dependencies that lies in another scenario. */
void emitter_add_foreign_edges(Emitter *emitter, RefList needs);
/* Adds a run of the vertex, with an edge for each of its links. */
int32_t emitter_add_scene(Emitter *emitter, int32_t index, Start start);
/* Adds a NODE_CLOSE. The closing must be of the emitter's draft. */
void emitter_add_closing(Emitter *emitter, Closing closing, Stage stage, Start start);
/* Adds a NODE_CLOSE for each closing, the last first, and empties the list. */
void emitter_add_closings(Emitter *emitter, Teardown *closings, Stage stage, Start start);
/* The first vertex of main that `vertex` waits for and that has no node, or NO_VERTEX. */
int32_t emitter_first_missing(const Emitter *emitter, int32_t vertex);
