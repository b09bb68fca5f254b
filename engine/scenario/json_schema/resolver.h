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
    const char *problem;  /* if set, there is no such schema, and no verdict on what reaches it */
    const struct SchemaPart *recursion; /* in OpenAPI, the nearest with a $recursiveAnchor */
    Draft draft;
    bool is_in_openapi;
} SchemaPart;

/* A $dynamicAnchor, or with an empty name a $recursiveAnchor, in the list of its base URI. */
typedef struct DynamicAnchor {
    const char *name;
    const SchemaPart *part;
    const struct JsonSchema *schema; /* set by the compiler */
    struct DynamicAnchor *next;
} DynamicAnchor;

typedef struct ReadFile {
    const char *path;
    uint64_t version; /* as schema_file_load gave it */
} ReadFile;

/* Each part and each step to one is charged, so this bounds time as well as memory. */
enum { RESOLVER_MOST_BYTES = 256 << 20 };

/* Start with the first two fields. */
typedef struct Resolver {
    Arena *arena;
    const char *folder;  /* of the scene's file; NULL if no file may be read */
    Map parts;           /* by URI, or by URI#anchor */
    Map files;           /* by real path */
    Map dynamic_anchors; /* by base URI */
    VEC(ReadFile) read;
    size_t spent_bytes;
    bool owns_documents;     /* it copies them, so that they outlast a change of their files */
    const char *problem;     /* the first one, with its location */
    const Value *problem_at; /* if it lies in an inline schema */
    bool has_skipped_file;   /* for want of a folder */
    bool lacks_file;         /* the problem is a file that does not exist */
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
/* What a mapping has under `key`; NULL if it has nothing there, or `parent` is NULL. */
const SchemaPart *resolver_member(Resolver *resolver, const SchemaPart *parent, const char *key);
/* How many subschemas a keyword's operand holds, and one of them. */
size_t subschema_count(Keyword keyword, const Value *operand);
const SchemaPart *resolver_subschema(Resolver *resolver, const SchemaPart *parent, Keyword keyword,
                                     const Value *operand, size_t index);
/* Whether every file that was wanted is still as it was. */
bool resolver_is_current(const Resolver *resolver);
void resolver_free(Resolver *resolver);
