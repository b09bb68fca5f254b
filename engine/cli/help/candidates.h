/* The things that may complete one word. */
#pragma once

#include "cli/command.h"

typedef struct Candidates {
    Arena *arena;
    const char *typed;  /* the end of the word, which a candidate must start with */
    const char *paths;  /* "files", "folders" or "none" */
    TextList scenarios; /* the paths of the files that have the names */
    Buffer lines;
    Map seen;
} Candidates;

/* `description` may be NULL. */
void candidates_add(Candidates *candidates, const char *text, const char *description);
/* Adds what may stand for a placeholder of the help, such as FILE or `text|json`. This may move
 * `typed` past a part that is complete. */
void candidates_add_values(Candidates *candidates, const char *placeholder);
