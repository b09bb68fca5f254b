/* Whole files and folders. A function that returns false leaves the cause in errno. */
#pragma once

#include "base/buffer.h"

#include <dirent.h>
#include <stdbool.h>
#include <sys/stat.h>

/* Closing any descriptor of a file drops all of the program's POSIX locks on it. So a file that
 * holds locks is guarded, and every path that a scenario can choose or replace is opened with
 * file_open_at, as the functions here do. */
void file_guard(const void *owner, const char *path);
void file_end_guards(const void *owner);
/* As openat with O_CLOEXEC, but fails with EBUSY for a guarded file, under any name. It reports the
 * file to the listener of base/uses.h. */
int file_open_at(int folder, const char *path, int flags, mode_t mode);
bool file_is_same(const struct stat *one, const struct stat *other);

/* Adds the content to `out`. Fails with EFBIG past `limit` bytes. */
bool file_read(const char *path, size_t limit, Buffer *out);
bool file_read_all(int descriptor, size_t limit, Buffer *out);
bool file_write_all(int descriptor, const void *data, size_t length);
/* Replaces the file in one step, so that a reader sees the old or the new. A device or a pipe is
 * written in place. */
bool file_replace(const char *path, const void *data, size_t length);
/* Makes the folder and its parents. */
bool folder_make(const char *path, mode_t mode);
/* As opendir, but fails if the path names a link. */
DIR *folder_list_unlinked(const char *path);
/* Removes a file or a whole tree, following no link. A missing one is success. */
bool folder_remove(const char *path);

/* `path` if it is absolute, else `folder/path`. */
char *path_join(Arena *arena, const char *folder, const char *path);
/* An absolute path without `.` and doubled slashes, and without each `..` and the folder before it,
 * unless that is a link. */
char *path_tidy(Arena *arena, const char *path);
/* All before the last slash; "." if there is none. */
char *path_folder(Arena *arena, const char *path);
/* The rest of a path that lies below the folder as both are spelt, else NULL. */
const char *path_within(const char *folder, const char *path);
/* The relative path from a folder to a path; both are absolute and tidy. */
char *path_between(Arena *arena, const char *folder, const char *path);
/* All after the last slash, if any. */
const char *path_name(const char *path);
/* The name less its last extension. A leading dot starts none. */
char *path_stem(Arena *arena, const char *path);
/* The running program's absolute path. */
const char *path_of_program(void);
/* Something that comes with the program, such as "share/insdog". An installed program lies in bin/;
 * a built one has these folders beside it. */
const char *path_beside_program(Arena *arena, const char *path);
