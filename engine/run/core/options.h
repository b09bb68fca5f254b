/* What `insdog shell` and `run --debug` ask of a run, and what they learn from it. */
#pragma once

#include "plan/plan.h"

/* Where a shell is about to open. Every text is masked. */
typedef struct ShellStop {
    const SceneRecord *scene; /* with its reason and steps if it has failed */
    const StepRecord *step;   /* the failed one, or NULL */
    const char *step_text;    /* that step, or NULL */
    bool is_command;          /* `step_text` is shell text, and not the step as written */
    const char *folder;
} ShellStop;

typedef struct ShellOptions {
    /* The scene that the shell stands in for. If it is NULL, a shell opens at each failure. */
    const Scene *scene;
    TextList command; /* none for $SHELL */
    /* Called just before the shell starts. It must leave no console text pending. */
    void (*announce)(void *context, const ShellStop *stop);
    void *context;

    /* The run sets these, for `scene` only. */
    bool was_reached;
    int status; /* as a shell would report it */
} ShellOptions;
