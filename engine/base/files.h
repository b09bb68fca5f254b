/* Whole files and folders. A function that returns false leaves the cause in errno. */
#pragma once

#include "base/buffer.h"

#include <stdbool.h>
#include <sys/types.h>

/* Adds the content to `out`. Fails with EFBIG past `limit` bytes. */
bool file_read(const char *path, size_t limit, Buffer *out);
bool file_write_all(int descriptor, const void *data, size_t length);
/* Replaces the file in one step, so that a reader sees the old or the new. A device or a pipe is
 * written in place. */
bool file_replace(const char *path, const void *data, size_t length);
/* Makes the folder and its parents. */
bool folder_make(const char *path, mode_t mode);
/* Removes a file or a whole tree, following no link. A missing one is success. */
bool folder_remove(const char *path);

/* `path` if it is absolute, else `folder/path`. */
char *path_join(Arena *arena, const char *folder, const char *path);
/* All before the last slash; "." if there is none. */
char *path_folder(Arena *arena, const char *path);
/* All after the last slash, if any. */
const char *path_name(const char *path);
/* The name less its last extension. A leading dot starts none. */
char *path_stem(Arena *arena, const char *path);
/* The running program's absolute path. */
const char *path_of_program(void);
/* Something that comes with the program, such as "share/insdog". An installed program lies in bin/;
 * a built one has these folders beside it. */
const char *path_beside_program(Arena *arena, const char *path);
