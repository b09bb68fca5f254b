#include "scenario/json_schema/compile.h"

#include "base/text.h"
#include "scenario/json_schema/ecma_pattern.h"
#include "scenario/json_schema/schema_file.h"
#include "scenario/text/reference.h"

#include <string.h>

typedef struct Compiler {
    Arena arena;
    const char *file; /* as the operand names it; NULL for an inline schema */
    Resolver resolver;
    bool asserts_formats;
    VEC(Regex *) patterns;
    VEC(Map *) maps;
    VEC(const char *) warnings; /* from the latest call */
    Map known;                  /* by the value's address and the base URI */
    VEC(JsonSchema *) pending;  /* a queue, since a chain of references can be of any length */
} Compiler;

/* The compilers of files, the least recently used first. */
static VEC(Compiler *) kept;

static void warn(Compiler *compiler, const SchemaPart *part, const char *doubt) {
    VEC_PUSH(compiler->warnings,
             arena_format(&compiler->arena, "at %s, %s", part->location, doubt));
}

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
    if (compiler->patterns.count >= MOST_PATTERNS)
        return resolver_refuse(&compiler->resolver, NULL, NULL, "the schema has too many patterns");
    Buffer error = {0};
    Regex *regex = ecma_pattern_compile(pattern, &error);
    if (regex)
        VEC_PUSH(compiler->patterns, regex);
    else
        resolver_refuse(&compiler->resolver, part, pattern, "the pattern '%s' is invalid: %s",
                        pattern->text, buffer_text(&error));
    buffer_free(&error);
    return regex;
}

static void compile_reference(Compiler *compiler, const SchemaPart *part, SchemaRule *rule) {
    /* OpenAPI documents mean the component by `$recursiveRef: "#"`, not the document. */
    bool is_to_component = rule->keyword == KEYWORD_RECURSIVE_REF && part->recursion;
    const SchemaPart *target = is_to_component
                                   ? part->recursion
                                   : resolver_follow(&compiler->resolver, part, rule->operand);
    rule->schemas[0] = schema_for(compiler, target);
    if (!target || is_to_component)
        return;
    const char *fragment = strchr(rule->operand->text, '#');
    const char *anchor = value_get_text(target->value, "$dynamicAnchor");
    if (rule->keyword == KEYWORD_DYNAMIC_REF && fragment && anchor &&
        text_equal(fragment + 1, anchor))
        rule->anchor = anchor;
    if (rule->keyword == KEYWORD_RECURSIVE_REF &&
        keywords_turn_on(target->value, "$recursiveAnchor"))
        rule->anchor = "";
}

static SchemaRule *compile_rule(Compiler *compiler, const SchemaPart *part, Keyword keyword,
                                const Value *operand) {
    Resolver *resolver = &compiler->resolver;
    operand = keyword_respell(resolver->arena, keyword, operand);
    const char *wanted = keyword_wants(keyword, operand);
    if (keyword == KEYWORD_ITEMS && operand->kind == VALUE_LIST && part->draft == DRAFT_2020)
        wanted = "one schema; a list goes in 'prefixItems'";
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
    if (keyword >= KEYWORD_REF && keyword <= KEYWORD_RECURSIVE_REF)
        compile_reference(compiler, part, rule);
    if (keyword == KEYWORD_PATTERN)
        rule->patterns[0] = compile_pattern(compiler, part, operand);
    if (keyword == KEYWORD_PROPERTIES)
        VEC_PUSH(compiler->maps, &rule->names);
    for (size_t i = 0; i < count && !resolver->problem; i++) {
        if (keyword == KEYWORD_DEPENDENCIES &&
            !keyword_wants(KEYWORD_REQUIRED, value_at(operand, i)))
            continue;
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

/* OpenAPI 3.1 withdrew `nullable`. Elsewhere it can only mean what it does in 3.0. */
static bool is_in_openapi_3_1(const SchemaPart *part) {
    return part->is_in_openapi && part->draft != DRAFT_OPENAPI_3_0;
}

static void compile_entry(Compiler *compiler, JsonSchema *schema, const Value *key,
                          const Value *operand) {
    const SchemaPart *part = schema->part;
    Keyword keyword = keyword_find(key->text);
    if (keyword == KEYWORD_COUNT) {
        if (part->draft == DRAFT_4 && text_equal(key->text, "id"))
            return;
        /* Other tools add keys of their own to files, but an inline schema is written for this one.
         */
        const char *doubt =
            keyword_doubt_unknown(&compiler->arena, part->value, key->text, !part->file);
        if (doubt && part->file)
            warn(compiler, part, doubt);
        else if (doubt)
            resolver_refuse(&compiler->resolver, part, key, "%s", doubt);
    } else if (!keyword_applies(keyword, part->value, part->draft) ||
               (keyword == KEYWORD_NULLABLE && is_in_openapi_3_1(part))) {
        warn(compiler, part,
             arena_format(&compiler->arena, "'%s' checks nothing %sin this version of the format",
                          key->text,
                          keywords_are_hidden(part->value, part->draft) ? "beside '$ref' " : ""));
    } else if (!part->file || keyword < KEYWORD_DEFS) {
        /* A file's definitions are compiled only when something refers to them. */
        schema->rules[keyword] = compile_rule(compiler, part, keyword, operand);
    }
}

static void compile_schema(Compiler *compiler, JsonSchema *schema) {
    enum { MOST_KEYS = 1000 };
    Resolver *resolver = &compiler->resolver;
    const SchemaPart *part = schema->part;
    const Value *value = part->value;
    if (part->problem) {
        VEC_PUSH(compiler->warnings, part->problem);
        return;
    }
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
    if (value_get_text(value, "openapi") || value_get_text(value, "swagger"))
        resolver_refuse(resolver, part, value,
                        "this is a whole OpenAPI document; add a pointer such as #/%s/NAME",
                        value_get(value, "openapi") ? "components/schemas" : "definitions");
    if (compiler->asserts_formats && !keywords_are_hidden(value, part->draft))
        schema->format = value_get_text(value, "format");
    DynamicAnchor *anchors = map_get(&resolver->dynamic_anchors, part->base);
    schema->anchors = anchors;
    for (DynamicAnchor *anchor = anchors; anchor && !anchor->schema; anchor = anchor->next)
        anchor->schema = schema_for(compiler, anchor->part);
    for (size_t i = 0; i < value->length && !resolver->problem; i++)
        compile_entry(compiler, schema, value_key_at(value, i), value_at(value, i));
    check_exclusive(resolver, schema, KEYWORD_EXCLUSIVE_MINIMUM, KEYWORD_MINIMUM);
    check_exclusive(resolver, schema, KEYWORD_EXCLUSIVE_MAXIMUM, KEYWORD_MAXIMUM);
}

/* An operand that checks nothing may lack a pointer, or name a file that is no schema. */
static void check_root(Resolver *resolver, const SchemaPart *part) {
    const Value *value = part->value;
    if (value->kind != VALUE_MAP || keywords_check_something(value))
        return;
    if (value_get(value, "$defs") || value_get(value, "definitions"))
        resolver_refuse(resolver, part, value,
                        "there are only definitions; add a pointer to one of them");
    bool is_declared =
        value_get(value, "$schema") || strstr(part->location, "#/components/schemas/");
    for (size_t i = 0; !is_declared && i < value->length; i++) {
        const char *key = value_key_at(value, i)->text;
        Keyword keyword = keyword_find(key);
        if (keyword == KEYWORD_COUNT ? keyword_doubt_unknown(resolver->arena, value, key, true)
                                     : keyword_wants(keyword, value_at(value, i)))
            resolver_refuse(resolver, part, value,
                            "nothing here checks a value; if '%s' is a schema, point to it", key);
    }
}

void compiler_free(Compiler *compiler) {
    for (size_t i = 0; i < compiler->patterns.count; i++)
        regex_free(compiler->patterns.items[i]);
    for (size_t i = 0; i < compiler->maps.count; i++)
        map_free(compiler->maps.items[i]);
    VEC_FREE(compiler->patterns);
    VEC_FREE(compiler->maps);
    VEC_FREE(compiler->warnings);
    VEC_FREE(compiler->pending);
    resolver_free(&compiler->resolver);
    map_free(&compiler->known);
    arena_free(&compiler->arena);
    free(compiler);
}

static Compiler *take_kept(size_t index) {
    Compiler *compiler = kept.items[index];
    for (kept.count--; index < kept.count; index++)
        kept.items[index] = kept.items[index + 1];
    return compiler;
}

/* Takes the kept compiler of the operand's file if that is current, or else makes one. */
static Compiler *compiler_for(const Value *operand, const char *folder) {
    Compiler *fresh = xcalloc(1, sizeof *fresh);
    Arena *arena = &fresh->arena;
    fresh->resolver =
        (Resolver){.arena = arena, .folder = folder ? arena_format(arena, "%s", folder) : NULL};
    if (!folder || operand->kind != VALUE_TEXT)
        return fresh;
    fresh->file = arena_text(arena, operand->text, strcspn(operand->text, "#"));
    for (size_t i = 0; i < kept.count; i++) {
        if (text_equal(kept.items[i]->file, fresh->file) &&
            text_equal(kept.items[i]->resolver.folder, folder)) {
            Compiler *old = take_kept(i);
            bool is_current = resolver_is_current(&old->resolver);
            compiler_free(is_current ? fresh : old);
            return is_current ? old : fresh;
        }
    }
    return fresh;
}

CompiledSchema json_schema_compile(const Value *operand, const char *folder) {
    schema_files_trim();
    Compiler *compiler = compiler_for(operand, folder);
    Resolver *resolver = &compiler->resolver;
    compiler->pending.count = compiler->warnings.count = 0;
    const SchemaPart *part = operand->kind == VALUE_TEXT
                                 ? resolver_open_file(resolver, operand->text)
                                 : resolver_open_inline(resolver, operand);
    const JsonSchema *root = schema_for(compiler, part);
    for (size_t i = 0; i < compiler->pending.count && !resolver->problem; i++)
        compile_schema(compiler, compiler->pending.items[i]);
    if (part)
        check_root(resolver, part);
    return (CompiledSchema){resolver->problem || resolver->has_skipped_file ? NULL : root,
                            resolver->problem, resolver->problem_at, compiler};
}

void json_schema_free(CompiledSchema *compiled) {
    enum { MOST_KEPT = 16 };
    Compiler *compiler = compiled->compiler;
    /* Each call spends a little of the resolver's allowance, so a long-lived one is renewed. */
    if (compiled->root && compiler->file &&
        compiler->resolver.spent_bytes < RESOLVER_MOST_BYTES / 2)
        VEC_PUSH(kept, compiler);
    else
        compiler_free(compiler);
    if (kept.count > MOST_KEPT)
        compiler_free(take_kept(0));
}

Compiler *compiler_for_openapi(const char *folder, Resolver **resolver) {
    Compiler *compiler = compiler_for(value_null(), folder);
    compiler->asserts_formats = compiler->resolver.owns_documents = true;
    *resolver = &compiler->resolver;
    return compiler;
}

const JsonSchema *compiler_add(Compiler *compiler, const SchemaPart *part) {
    Resolver *resolver = &compiler->resolver;
    const JsonSchema *root = schema_for(compiler, part);
    while (compiler->pending.count) {
        JsonSchema *schema = VEC_POP(compiler->pending);
        compile_schema(compiler, schema);
        if (!resolver->problem)
            continue;
        SchemaPart *faulty = arena_copy(resolver->arena, schema->part, sizeof *faulty);
        faulty->problem = resolver->problem;
        *schema = (JsonSchema){.part = faulty};
        VEC_PUSH(compiler->warnings, resolver->problem);
        resolver->problem = NULL;
    }
    return root;
}

void compiler_show_warnings(const Compiler *compiler, const Reader *reader, const Value *at) {
    enum { MOST_SHOWN = 3 };
    for (size_t i = 0; i < compiler->warnings.count && i < MOST_SHOWN; i++)
        READER_WARNING(reader, at, "%s", compiler->warnings.items[i]);
    if (compiler->warnings.count > MOST_SHOWN)
        READER_WARNING(reader, at, "the schema has %zu more warnings",
                       compiler->warnings.count - MOST_SHOWN);
}

static void warn_of_doubts(const Reader *reader, Entry entry) {
    CompiledSchema compiled = json_schema_compile(entry.value, reader->source->folder);
    const Compiler *compiler = compiled.compiler;
    if (compiled.problem && !compiler->resolver.lacks_file)
        READER_WARNING(reader, entry.value, "invalid schema in '%s': %s", entry.key->text,
                       compiled.problem);
    compiler_show_warnings(compiler, reader, entry.value);
    json_schema_free(&compiled);
}

void json_schema_check(const Reader *reader, Entry entry) {
    if (holds_template(entry.value))
        return;
    CompiledSchema compiled = json_schema_compile(entry.value, NULL);
    const Value *at =
        compiled.problem_at && compiled.problem_at->line ? compiled.problem_at : entry.value;
    if (compiled.problem)
        READER_ERROR(reader, at, "invalid schema in '%s': %s", entry.key->text, compiled.problem);
    bool has_more_to_say =
        !compiled.problem && (!compiled.root || compiled.compiler->warnings.count);
    json_schema_free(&compiled);
    if (has_more_to_say)
        warn_of_doubts(reader, entry);
}
