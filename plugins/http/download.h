/* The file of `save_to`. The body goes to a draft beside it, which takes its name only when whole.
 */
#pragma once

#include "text.h"

#include <stdio.h>

typedef struct Download {
    const char *path;
    const char *draft; /* NULL if the body goes to /dev/null */
    FILE *file;        /* NULL if the step saves nothing */
    int error;         /* the errno of the first failure, or 0 */
} Download;

/* Opens the draft, if the step has `save_to`. False if it has failed the step. */
bool download_open(Download *download);
/* Drops what was written, which was the body of a redirect. */
void download_restart(Download *download);
bool download_write(Download *download, const char *bytes, size_t length);
/* Puts a whole body in place, and removes any other. Fails the step if the file could not be
 * written. */
void download_close(Download *download, bool is_whole);
