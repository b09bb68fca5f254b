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
    const char *anchor;         /* of a reference that an outer dynamic anchor can redirect */
} SchemaRule;

struct JsonSchema {
    const SchemaPart *part;
    bool is_false;
    const char *format; /* that a value must have; NULL except for the responses of openapi.h */
    const DynamicAnchor *anchors;     /* of its base URI */
    SchemaRule *rules[KEYWORD_COUNT]; /* NULL for an absent keyword */
};

typedef struct CompiledSchema {
    const JsonSchema *root; /* NULL on a problem, or if a file was needed and `folder` is NULL */
    const char *problem;
    const Value *problem_at; /* if it lies in an inline schema */
    struct Compiler *compiler;
} CompiledSchema;

/* `operand` is a schema, or text that names a file below `folder`. Calls that name one file share
 * all that was compiled from it, until it or a file that it refers to changes. Free the result
 * before the next call. */
CompiledSchema json_schema_compile(const Value *operand, const char *folder);
void json_schema_free(CompiledSchema *compiled);
/* Reports what is wrong with an operand, as far as that is known without variables. A fault in a
 * file is a warning, since a step may yet write the file. */
void json_schema_check(const Reader *reader, Entry entry);

/* For openapi.h, which finds the schemas of one document through `*resolver`. They assert `format`.
 */
struct Compiler *compiler_for_openapi(const char *folder, Resolver **resolver);
/* A fault becomes a warning, and the `problem` of the one subschema that has it, so that it stops
 * only the values that reach it. The resolver must have no problem yet. */
const JsonSchema *compiler_add(struct Compiler *compiler, const SchemaPart *part);
void compiler_show_warnings(const struct Compiler *compiler, const Reader *reader, const Value *at);
void compiler_free(struct Compiler *compiler);
