/* Checks a JSON Schema and links its references. step/json_schema/ applies the result; this half
 * lies with the loader so that a bad inline schema is refused before anything runs. */
#pragma once

#include "base/regex.h"
#include "scenario/json_schema/resolver.h"
#include "scenario/text/reader.h"

typedef struct JsonSchema JsonSchema;

/* One keyword of a schema. */
typedef struct SchemaRule {
    Keyword keyword;
    const Value *operand;
    const JsonSchema **schemas; /* in the operand's order; for $ref, its target */
    Regex **patterns;           /* of `pattern` and `patternProperties` */
    Map names;                  /* of `properties`, to their schemas */
} SchemaRule;

struct JsonSchema {
    const SchemaPart *part;
    bool is_false;
    SchemaRule *rules[KEYWORD_COUNT]; /* NULL for an absent keyword */
};

typedef struct CompiledSchema {
    const JsonSchema *root; /* NULL on a problem, or if a file was needed and `folder` is NULL */
    const char *problem;
    const Value *problem_at; /* if it lies in an inline schema */
    VEC(Regex *) patterns;
    VEC(Map *) maps;
} CompiledSchema;

/* `operand` is a schema, or text that names a file below `folder`. Free the result before the next
 * call; its texts stay in the arena. */
CompiledSchema json_schema_compile(Arena *arena, const Value *operand, const char *folder);
void json_schema_free(CompiledSchema *compiled);
/* Reports what is wrong with an operand, as far as that is known without variables and files. */
void json_schema_check(const Reader *reader, Entry entry);
