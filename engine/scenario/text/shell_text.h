/* The one lexer of shell text: its simple commands, as far as they can be told without running it.
 */
#pragma once

#include "base/buffer.h"

/* Stands in a word for what only a run can tell, such as a command's output. */
#define UNKNOWN_TEXT "\x01"

typedef struct ShellVariable {
    const struct ShellVariable *older;
    const char *name, *value;
    bool is_glob; /* the value is a pattern that stands for all the words of a `for` loop */
} ShellVariable;

typedef struct ShellFolder {
    const struct ShellFolder *older;
    const char *path;
} ShellFolder;

/* What a shell knows at one point of its text. All zeroes, with an arena, knows nothing. */
typedef struct Shell {
    Arena *arena;
    const char *folder;             /* the current one */
    const ShellFolder *earlier;     /* those that it has left, the last first */
    const char *const *environment; /* NAME=VALUE entries, ended by NULL */
    const ShellVariable *variables; /* those that the text has set; they hide the environment's */
    int depth;                      /* of shells within shells, from 1 while commands are visited */
} Shell;

typedef enum { WORD_ARGUMENT, WORD_INPUT, WORD_OUTPUT } WordRole;

typedef struct ShellWord {
    const char *text; /* without quotes, and with variables put in */
    WordRole role;    /* a redirection's file is no argument */
    bool is_glob;
} ShellWord;

typedef struct ShellCommand {
    const ShellWord *words;
    size_t count;          /* may be 0, as between two separators */
    const char *start;     /* in the text, as are the next two */
    const char *separator; /* what ends it, such as `;`, `||`, a line break or the text's NUL */
    const char *rest;      /* the text after the separator and any here-document */
} ShellCommand;

/* May change the shell, as `cd` does. */
typedef void ShellVisitor(void *context, Shell *shell, const ShellCommand *command);

/* Visits each command in order, also those in subshells and substitutions. Any text is accepted. */
void shell_text_visit(Shell shell, const char *text, ShellVisitor *visit, void *context);

/* NULL if it is not set. */
const char *shell_variable(const Shell *shell, const char *name);
void shell_set_variable(Shell *shell, const char *name, const char *value, bool is_glob);
/* The length of the variable's name at the start of `text`, or 0. */
size_t shell_name_length(const char *text);
