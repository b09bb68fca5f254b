/* A task is what one slot does: a stack of small state machines, the frames.
 *
 * A frame is a struct that begins with a Frame. Its state is a function, which does what it can
 * and then moves to another state, calls another frame, returns, or waits. A waiting state is
 * entered again after every wait of the loop, so it must say anew what it waits for. */
#pragma once

#include "run/core/state.h"

typedef struct Task Task;

typedef enum { FLOW_GO, FLOW_WAIT } Flow;

typedef Flow State(Task *task, void *frame);

typedef struct Frame {
    State *state;
    struct Frame *caller;
    Usage *usage; /* hears what the frame's states use; it starts as the caller's */
} Frame;

/* A test with its hooks, or else one node's scene. */
typedef struct Unit {
    Micros began;           /* by clock_monotonic */
    const Scope *log_sizes; /* of the services at that time, by path */
    const Scope *notes;     /* that plugins' steps have left for later ones */
} Unit;

struct Task {
    Run *run;
    Frame *top; /* NULL while the slot is free */
    int slot;
    int32_t job;      /* the first node of the slot's job */
    const char *test; /* in after_each: the unit's test, and how it ended */
    Status test_status;
    Unit unit;
};

/* Pushes a zeroed frame of that size. The caller, if any, has already named its next state. */
void *task_push(Task *task, size_t size, State *first);
#define TASK_PUSH(task, Type, first) ((Type *)task_push(task, sizeof(Type), first))
/* Sets the top frame's next state. */
Flow task_go(Task *task, State *next);
/* Frees the top frame; its caller goes on. */
Flow task_return(Task *task);
/* A state that only returns. */
Flow task_end(Task *task, void *frame);
/* Runs the task until it waits or finishes. True if it has finished. */
bool task_advance(Task *task);
/* Waits a moment, for a change that another slot will make and not announce. */
Flow task_wait_for_other_slot(Task *task);

/* Calls a frame that returns after `duration`, or as soon as the scene is cancelled. */
Flow task_pause(Task *task, const SceneRun *scene_run, Micros duration);

/* Calls a frame that runs the scene and sets the outcome. The arguments must outlive the frame. */
typedef Flow Performer(Task *task, const SceneRun *scene_run, Outcome *outcome);

/* The one way in which a room starts a scene through the rooms after it. The scene's dependencies
 * must have passed. The outcome gets the scene's exports; `handed` is the caller's to set. */
typedef struct SceneRunner {
    Performer *perform; /* unless it is disabled, its `if` is not met or its kept state serves */
    Performer *build;   /* its chains and steps, whatever is stored */
} SceneRunner;

static inline Flow task_perform(Task *task, const SceneRun *scene_run, Outcome *outcome) {
    return task->run->runner->perform(task, scene_run, outcome);
}
