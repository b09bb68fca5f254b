/* The files that a `reuse.inputs` entry stands for, with a hash of each. */
#pragma once

#include "base/buffer.h"

/* `hash` is NULL, and errno says why, if the file cannot be read. */
typedef void InputVisitor(void *context, const char *path, const char *hash);

/* Visits the files of a path, a folder or a glob (`**` spans folders), named as the pattern names
 * them. Folders called `.git` or `.insdog` are passed over. Returns how many paths matched. */
size_t inputs_visit(const char *folder, const char *pattern, InputVisitor *visit, void *context);
/* Visits one file, whatever its name holds. */
void inputs_visit_file(const char *path, InputVisitor *visit, void *context);
