#include "scenario/json_schema/compile.h"

#include "scenario/json_schema/ecma_pattern.h"
#include "scenario/json_schema/schema_file.h"
#include "scenario/text/reference.h"

#include <string.h>

typedef struct Compiler {
    Resolver resolver;
    CompiledSchema result;
    Map known;                 /* by the value's address and the base URI */
    VEC(JsonSchema *) pending; /* a queue, since a chain of references can be of any length */
} Compiler;

static const JsonSchema *schema_for(Compiler *compiler, const SchemaPart *part) {
    if (!part)
        return NULL;
    Arena *arena = compiler->resolver.arena;
    /* Equal scalars may share an address, though their locations differ. */
    const void *identity = value_is_scalar(part->value) ? (const void *)part : part->value;
    void **slot = map_slot(&compiler->known, arena_format(arena, "%p %s", identity, part->base));
    if (!*slot) {
        JsonSchema *schema = ARENA_NEW(arena, JsonSchema);
        schema->part = part;
        VEC_PUSH(compiler->pending, schema);
        *slot = schema;
    }
    return *slot;
}

static Regex *compile_pattern(Compiler *compiler, const SchemaPart *part, const Value *pattern) {
    enum { MOST_PATTERNS = 10000 };
    if (compiler->result.patterns.count >= MOST_PATTERNS)
        return resolver_refuse(&compiler->resolver, NULL, NULL, "the schema has too many patterns");
    Buffer error = {0};
    Regex *regex = ecma_pattern_compile(pattern, &error);
    if (regex)
        VEC_PUSH(compiler->result.patterns, regex);
    else
        resolver_refuse(&compiler->resolver, part, pattern, "the pattern '%s' is invalid: %s",
                        pattern->text, buffer_text(&error));
    buffer_free(&error);
    return regex;
}

static SchemaRule *compile_rule(Compiler *compiler, const SchemaPart *part, Keyword keyword,
                                const Value *operand) {
    Resolver *resolver = &compiler->resolver;
    const char *wanted = keyword_wants(keyword, operand);
    if (wanted)
        return resolver_refuse(resolver, part, operand, "'%s' must be %s", keyword_name(keyword),
                               wanted);
    if (keyword == KEYWORD_DIALECT && !strstr(operand->text, "://json-schema.org/") &&
        !strstr(operand->text, "://spec.openapis.org/"))
        return resolver_refuse(resolver, part, operand,
                               "the $schema '%s' is a remote document, and nothing is fetched",
                               operand->text);
    size_t count = subschema_count(keyword, operand);
    SchemaRule *rule = ARENA_NEW(resolver->arena, SchemaRule);
    *rule = (SchemaRule){.keyword = keyword,
                         .operand = operand,
                         .schemas = ARENA_ARRAY(resolver->arena, const JsonSchema *, count + 1),
                         .patterns = ARENA_ARRAY(resolver->arena, Regex *, count + 1)};
    if (keyword == KEYWORD_REF)
        rule->schemas[0] = schema_for(compiler, resolver_follow(resolver, part, operand));
    if (keyword == KEYWORD_PATTERN)
        rule->patterns[0] = compile_pattern(compiler, part, operand);
    if (keyword == KEYWORD_PROPERTIES)
        VEC_PUSH(compiler->result.maps, &rule->names);
    for (size_t i = 0; i < count && !resolver->problem; i++) {
        rule->schemas[i] =
            schema_for(compiler, resolver_subschema(resolver, part, keyword, operand, i));
        if (keyword == KEYWORD_PATTERN_PROPERTIES)
            rule->patterns[i] = compile_pattern(compiler, part, value_key_at(operand, i));
        if (keyword == KEYWORD_PROPERTIES)
            *map_slot(&rule->names, value_key_at(operand, i)->text) = (void *)rule->schemas[i];
    }
    return rule;
}

/* OpenAPI 3.0's `exclusiveMinimum: true` only changes the meaning of `minimum`. */
static void check_exclusive(Resolver *resolver, const JsonSchema *schema, Keyword exclusive,
                            Keyword bound) {
    const SchemaRule *rule = schema->rules[exclusive];
    bool is_on = false;
    if (rule && value_to_bool(rule->operand, &is_on) && is_on && !schema->rules[bound])
        resolver_refuse(resolver, schema->part, rule->operand, "'%s: true' needs '%s'",
                        keyword_name(exclusive), keyword_name(bound));
}

static void compile_schema(Compiler *compiler, JsonSchema *schema) {
    enum { MOST_KEYS = 1000 };
    Resolver *resolver = &compiler->resolver;
    const SchemaPart *part = schema->part;
    const Value *value = part->value;
    bool truth = false;
    if (value_to_bool(value, &truth)) {
        schema->is_false = !truth;
        return;
    }
    if (value->kind != VALUE_MAP || value->length > MOST_KEYS) {
        resolver_refuse(resolver, part, value,
                        "a schema must be a mapping of keywords, true or false, not %s",
                        value->kind == VALUE_MAP ? "so many keys" : value_describe(value));
        return;
    }
    /* Other tools add keys of their own to files, but an inline schema is written for this one. */
    bool is_strict =
        !part->file || (schema == compiler->result.root && !keywords_check_something(value));
    for (size_t i = 0; i < value->length && !resolver->problem; i++) {
        const Value *key = value_key_at(value, i);
        Keyword keyword = keyword_find(key->text);
        const char *problem = NULL;
        if (keyword == KEYWORD_COUNT)
            problem = keyword_refuse_unknown(resolver->arena, value, key->text, is_strict);
        else
            schema->rules[keyword] = compile_rule(compiler, part, keyword, value_at(value, i));
        if (problem)
            resolver_refuse(resolver, part, key, "%s", problem);
    }
    check_exclusive(resolver, schema, KEYWORD_EXCLUSIVE_MINIMUM, KEYWORD_MINIMUM);
    check_exclusive(resolver, schema, KEYWORD_EXCLUSIVE_MAXIMUM, KEYWORD_MAXIMUM);
    if ((schema->rules[KEYWORD_DEFS] || schema->rules[KEYWORD_DEFINITIONS]) &&
        !keywords_check_something(value) && schema == compiler->result.root)
        resolver_refuse(resolver, part, value,
                        "there are only definitions; add a pointer to one of them");
}

CompiledSchema json_schema_compile(Arena *arena, const Value *operand, const char *folder) {
    schema_files_trim();
    Compiler compiler = {.resolver = {.arena = arena, .folder = folder}};
    Resolver *resolver = &compiler.resolver;
    compiler.result.root = schema_for(&compiler, operand->kind == VALUE_TEXT
                                                     ? resolver_open_file(resolver, operand->text)
                                                     : resolver_open_inline(resolver, operand));
    for (size_t i = 0; i < compiler.pending.count && !resolver->problem; i++)
        compile_schema(&compiler, compiler.pending.items[i]);
    if (resolver->problem || resolver->has_skipped_file)
        compiler.result.root = NULL;
    compiler.result.problem = resolver->problem;
    compiler.result.problem_at = resolver->problem_at;
    resolver_free(resolver);
    map_free(&compiler.known);
    VEC_FREE(compiler.pending);
    return compiler.result;
}

void json_schema_free(CompiledSchema *compiled) {
    for (size_t i = 0; i < compiled->patterns.count; i++)
        regex_free(compiled->patterns.items[i]);
    for (size_t i = 0; i < compiled->maps.count; i++)
        map_free(compiled->maps.items[i]);
    VEC_FREE(compiled->patterns);
    VEC_FREE(compiled->maps);
}

void json_schema_check(const Reader *reader, Entry entry) {
    if (holds_template(entry.value))
        return;
    Arena arena = {0};
    CompiledSchema compiled = json_schema_compile(&arena, entry.value, NULL);
    const Value *at =
        compiled.problem_at && compiled.problem_at->line ? compiled.problem_at : entry.value;
    if (compiled.problem)
        READER_ERROR(reader, at, "invalid schema in '%s': %s", entry.key->text, compiled.problem);
    json_schema_free(&compiled);
    arena_free(&arena);
}
