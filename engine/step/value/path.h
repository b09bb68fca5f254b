/* Paths of plain keys, as in ${...}: `user.id`, `items[0]`, `items[-1]`, `json["a.b"]`. */
#pragma once

#include "base/value.h"

typedef struct PathSegment {
    const char *key; /* an index too, as written */
    size_t end;      /* where it ends in the path's text */
} PathSegment;

typedef struct Path {
    const char *text;
    const PathSegment *segments;
    size_t count; /* at least 1 */
} Path;

/* Borrows `text`. False if it is not a path. */
bool path_parse(Arena *arena, const char *text, Path *path);
/* Follows the segments from index `first` on, starting at `value`. With `any_case`, keys match in
 * any letter case. NULL if one is missing; then `missing` says which, and what is there instead. */
const Value *path_follow(Arena *arena, const Path *path, size_t first, const Value *value,
                         bool any_case, const char **missing);
/* A mapping's value under `key`, or the item of a list whose index it spells; NULL if none. */
const Value *path_child(const Value *parent, const char *key, bool any_case);
/* Says that `name` is missing since `parent` lacks `key`, and what is there instead. */
const char *path_explain_missing(Arena *arena, const char *name, const char *parent_name,
                                 const Value *parent, const char *key);
/* Adds `.key`, or `["key"]` for one that is not a plain name. */
void path_write_key(Buffer *path, const Value *key);
