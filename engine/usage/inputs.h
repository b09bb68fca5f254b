/* The files that a `reuse.inputs` entry stands for. */
#pragma once

#include "usage/store_files.h"

typedef struct Input {
    const char *path;
    const char *name;          /* as the pattern names it */
    const struct stat *status; /* NULL for a dangling link, and with `error` */
    int error;                 /* the errno of a folder that cannot be listed, else 0 */
} Input;

/* The input is valid only during the call. */
typedef void InputVisitor(void *context, const Input *input);

/* Visits the files of a path, a folder or a glob (`**` spans folders), in no order. The store, and
 * folders called `.git` or `.insdog`, are passed over. Returns how many paths matched. */
size_t inputs_visit(const StoreFiles *store, const char *folder, const char *pattern,
                    InputVisitor *visit, void *context);
