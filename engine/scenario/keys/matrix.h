/* The rows of a scene's `matrix`. */
#pragma once

#include "scenario/text/reader.h"

/* Checks the matrix and counts its rows without making them; the count stops just past
 * LIMIT_SCENES. 0 after reporting an error. */
size_t matrix_count(const Reader *reader, const Value *matrix);
/* One row's variables. The first key varies slowest. */
const Value *matrix_row(Arena *arena, const Value *matrix, size_t index);
/* The row as a template that expands to the row itself. */
const Value *matrix_escape(Arena *arena, const Value *value);
/* Warns of each axis that is one `${name}` which may be a list in the library's scenario. */
void matrix_warn_of_lists(const Reader *reader, const Value *matrix, const Library *library);
/* The variables of the row that are among `names`, in that order, or the whole row if there are no
 * names. NULL after reporting that the row lacks one. */
const Value *matrix_row_part(const Reader *reader, const Value *row, NameList names);
/* Adds `scene[x=a,y=c]`. */
void matrix_write_name(Buffer *out, const char *scene, const Value *row);
