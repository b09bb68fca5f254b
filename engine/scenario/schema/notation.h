/* Builds the parts of a JSON Schema (draft 7) that recur. */
#pragma once

#include "base/value.h"
#include "scenario/model/key.h"

/* The types of a scalar that is not null, to stand in a list of types. */
#define SCALAR_TYPES "'string', 'number', 'boolean'"

/* Reads JSON that is written with ' for ", and in which a backslash is only itself. `@name` is a
 * reference to a definition, and each % stands for the next of `values`. The notation is the
 * program's own text, so a mistake in it aborts. */
const Value *schema_read(Arena *arena, const char *notation, const Value *const *values);
#define SCHEMA(arena, notation, ...)                                                               \
    schema_read(arena, notation, (const Value *const[]){__VA_ARGS__})

/* The members of both mappings; those of `later` win. */
const Value *schema_merge(Arena *arena, const Value *earlier, const Value *later);
/* The schema of a Key.shape. */
const Value *schema_of_shape(Arena *arena, const char *shape);
const Value *schema_describe(Arena *arena, const char *help, const Value *schema);
/* A mapping from each key's name to its described shape. */
const Value *schema_properties(Arena *arena, const Key *keys, size_t count);

/* A pattern for names, given with | between them, in any letter case and with any `_` and `-`. */
const Value *schema_spellings(Arena *arena, const char *names);
/* The same for the keys of a mapping. */
const Value *schema_key_spellings(Arena *arena, const Value *map);
/* Holds for a mapping that has the key in some spelling. */
const Value *schema_has_key(Arena *arena, const char *name);
/* Holds for a mapping that has no keys but those of `properties`, in some spelling. */
const Value *schema_only_keys(Arena *arena, const Value *properties);
/* The definition `name` of a mapping that has no other keys than `properties`, or is null. Editors
 * offer the keys as they are written there, and accept the other spellings. */
const Value *schema_mapping(Arena *arena, const char *name, const Value *properties);
