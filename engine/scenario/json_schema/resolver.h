/* Finds what a $ref names: by $id, $anchor, file name and JSON pointer. */
#pragma once

#include "base/map.h"
#include "scenario/json_schema/keywords.h"

/* A value within a schema document. */
typedef struct SchemaPart {
    const Value *value;
    const char *base;     /* the URI that its references are relative to */
    const char *location; /* for messages, such as "api.yaml#/components/schemas/Order" */
    const char *file;     /* as the scene would name it; NULL in an inline schema */
} SchemaPart;

/* Start with the first two fields. */
typedef struct Resolver {
    Arena *arena;
    const char *folder; /* of the scene's file; NULL if no file may be read */
    Map parts;          /* by URI, or by URI#anchor */
    Map files;          /* by real path */
    size_t spent_bytes;
    const char *problem;     /* the first one, with its location */
    const Value *problem_at; /* if it lies in an inline schema */
    bool has_skipped_file;   /* for want of a folder */
} Resolver;

/* Notes the problem, unless there is one already. Returns NULL. */
void *resolver_refuse(Resolver *resolver, const SchemaPart *part, const Value *at,
                      const char *format, ...) PRINTF_LIKE(4, 5);
/* These three give NULL on a problem, or for a file that may not be read. */
const SchemaPart *resolver_open_inline(Resolver *resolver, const Value *schema);
/* `name` is a path, with or without a #fragment. */
const SchemaPart *resolver_open_file(Resolver *resolver, const char *name);
const SchemaPart *resolver_follow(Resolver *resolver, const SchemaPart *from,
                                  const Value *reference);
/* How many subschemas a keyword's operand holds, and one of them. */
size_t subschema_count(Keyword keyword, const Value *operand);
const SchemaPart *resolver_subschema(Resolver *resolver, const SchemaPart *parent, Keyword keyword,
                                     const Value *operand, size_t index);
void resolver_free(Resolver *resolver);
