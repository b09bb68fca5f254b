/* A file's bytes as a Source. */
#pragma once

#include "base/diagnostic.h"

/* Absolute with links resolved; merely absolute for a pipe or a file that does not exist. */
const char *source_identity(Arena *arena, const char *path);
/* A source that has no text yet. */
Source *source_new(Arena *arena, const char *shown_path, const char *real_path);
/* Sets the text: UTF-8 with LF line ends and no byte order mark. Returns NULL, or else why it
 * could not. */
const char *source_decode(Source *source, Arena *arena, const char *bytes, size_t length);
/* The same from the file at `path`. */
const char *source_read(Source *source, Arena *arena, const char *path);
