/* The simple commands in shell text, as far as they can be told without running it. */
#pragma once

#include "step/variables/scope.h"

/* Stands in a word for what only a run can tell, such as a command's output. */
#define UNKNOWN_TEXT "\x01"

/* What a shell knows at one point of its text. */
typedef struct Shell {
    Arena *arena;
    const char *home;       /* where the scene's steps run */
    const char *folder;     /* the current one: absolute, or relative to `home` */
    const Scope *variables; /* these hide the environment's */
    bool has_branched;      /* commands from here on may not run */
    int depth;              /* of shells within shells */
} Shell;

typedef struct ShellCommand {
    const char *const *words; /* expanded, and ended by NULL */
    const char *input;        /* the file after `<`, or NULL */
    const char *output;       /* the file after the first `>`, or NULL */
    const char *altered;      /* the last other file that output goes to, as by `>>`; or NULL */
} ShellCommand;

/* May change the shell, as `cd` does. */
typedef void ShellVisitor(void *context, Shell *shell, const ShellCommand *command);

/* Visits each command in order, also those in subshells and substitutions. Any text is accepted. */
void shell_text_visit(Shell shell, const char *text, ShellVisitor *visit, void *context);
/* NULL if it is not set. */
const char *shell_variable(const Shell *shell, const char *name);
/* The length of the variable's name at the start of `text`, or 0. */
size_t shell_name_length(const char *text);
