/* The simple commands in shell text, as far as they can be told without running it. */
#pragma once

#include "step/variables/scope.h"

/* Stands in a word for what only a run can tell, such as a command's output. */
#define UNKNOWN_TEXT "\x01"

/* What a shell knows at one point of its text. */
typedef struct OldShell {
    Arena *arena;
    const char *home;       /* where the scene's steps run */
    const char *folder;     /* the current one: absolute, or relative to `home` */
    const Scope *variables; /* these hide the environment's */
    bool has_branched;      /* commands from here on may not run */
    int depth;              /* of shells within shells */
} OldShell;

typedef struct OldShellCommand {
    const char *const *words; /* expanded, and ended by NULL */
    const char *input;        /* the file after `<`, or NULL */
    const char *output;       /* the file after the first `>`, or NULL */
    const char *altered;      /* the last other file that output goes to, as by `>>`; or NULL */
} OldShellCommand;

/* May change the shell, as `cd` does. */
typedef void OldShellVisitor(void *context, OldShell *shell, const OldShellCommand *command);

/* Visits each command in order, also those in subshells and substitutions. Any text is accepted. */
void old_shell_text_visit(OldShell shell, const char *text, OldShellVisitor *visit, void *context);
/* NULL if it is not set. */
const char *old_shell_variable(const OldShell *shell, const char *name);
/* The length of the variable's name at the start of `text`, or 0. */
size_t old_shell_name_length(const char *text);
