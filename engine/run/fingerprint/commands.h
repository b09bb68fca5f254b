/* What a step does with files, as far as its text tells. */
#pragma once

#include "run/fingerprint/shell_text.h"
#include "scenario/model/model.h"

typedef enum {
    USE_RUNS,     /* as a program or a script; the path may be a glob */
    USE_WRITES,   /* whatever the file held before */
    USE_MENTIONS, /* as any other argument, which the command may write */
    USE_MAKEFILE, /* as rules for what to write */
    /* Only the visits of all uses give these. */
    USE_READS,  /* as its input */
    USE_ALTERS, /* appends to it, edits or removes it, or may write it */
} FileUse;

/* `path` is absolute, or relative to the shell's current folder. It need not exist. */
typedef void FileUseVisitor(void *context, const OldShell *shell, FileUse use, const char *path);

/* Visits the uses in order. `variables` are those that the step sees. */
void step_visit_file_uses(Arena *arena, const Scenario *scenario, const Scene *scene,
                          const Step *step, const Scope *variables, FileUseVisitor *visit,
                          void *context);
/* The same, with the files of commands that only look, and of those that alter them. */
void step_visit_all_file_uses(Arena *arena, const Scenario *scenario, const Scene *scene,
                              const Step *step, const Scope *variables, FileUseVisitor *visit,
                              void *context);
/* All uses in the text of a script that the shell starts. */
void script_visit_file_uses(OldShell shell, const char *text, FileUseVisitor *visit, void *context);
