/* What a step does with files, as far as its text tells. */
#pragma once

#include "run/fingerprint/shell_text.h"
#include "scenario/model/model.h"

typedef enum {
    USE_RUNS,     /* as a program or a script; the path may be a glob */
    USE_WRITES,   /* whatever the file held before */
    USE_MENTIONS, /* as any other argument, which the command may write */
    USE_MAKEFILE, /* as rules for what to write */
} FileUse;

/* `path` is absolute, or relative to the shell's current folder. It need not exist. */
typedef void FileUseVisitor(void *context, const Shell *shell, FileUse use, const char *path);

/* Visits the uses in order. `variables` are those that the step sees. */
void step_visit_file_uses(Arena *arena, const Scenario *scenario, const Scene *scene,
                          const Step *step, const Scope *variables, FileUseVisitor *visit,
                          void *context);
