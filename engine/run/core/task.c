#include "run/core/task.h"

void *task_push(Task *task, size_t size, State *first) {
    Frame *frame = xcalloc(1, size);
    *frame = (Frame){first, task->top, task->top ? task->top->usage : NULL};
    task->top = frame;
    return frame;
}

Flow task_go(Task *task, State *next) {
    task->top->state = next;
    return FLOW_GO;
}

Flow task_return(Task *task) {
    Frame *frame = task->top;
    task->top = frame->caller;
    free(frame);
    return FLOW_GO;
}

Flow task_end(Task *task, void *frame) {
    (void)frame;
    return task_return(task);
}

bool task_advance(Task *task) {
    Flow flow = FLOW_GO;
    while (task->top && flow == FLOW_GO) {
        uses_listen(task->top->usage ? &task->top->usage->listener : NULL);
        flow = task->top->state(task, task->top);
    }
    uses_listen(NULL);
    return flow == FLOW_GO;
}

typedef struct Pause {
    Frame frame;
    const SceneRun *scene_run;
    Micros until;
} Pause;

static Flow wait_for_time(Task *task, void *frame) {
    const Pause *pause = frame;
    if (scene_run_is_cancelled(task->run, pause->scene_run) ||
        loop_has_reached(task->run->loop, pause->until))
        return task_return(task);
    return FLOW_WAIT;
}

Flow task_pause(Task *task, const SceneRun *scene_run, Micros duration) {
    Pause *pause = TASK_PUSH(task, Pause, wait_for_time);
    pause->scene_run = scene_run;
    pause->until = loop_now(task->run->loop) + duration;
    return FLOW_GO;
}

Flow task_wait_for_other_slot(Task *task) {
    loop_has_reached(task->run->loop, loop_now(task->run->loop) + 5 * MILLISECOND);
    return FLOW_WAIT;
}
