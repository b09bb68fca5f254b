#include "scenario/json_schema/resolver.h"

#include "base/buffer.h"
#include "base/files.h"
#include "base/text.h"
#include "scenario/json_schema/schema_file.h"
#include "scenario/text/source.h"

#include <stdbool.h>
#include <string.h>
#include <unistd.h>

/* With its colon; 0 if there is none. */
static size_t scheme_length(const char *uri) {
    size_t length = strcspn(uri, ":/?#");
    return length && uri[length] == ':' ? length + 1 : 0;
}

static size_t path_start(const char *uri) {
    size_t at = scheme_length(uri);
    return text_starts_with(uri + at, "//") ? at + 2 + strcspn(uri + at + 2, "/?#") : at;
}

/* Whether the reference names neither a scheme nor a host. */
static bool uri_is_path(const char *reference) {
    return path_start(reference) == 0;
}

static const char *remove_dot_segments(Arena *arena, const char *uri) {
    Buffer out = {0};
    size_t start = path_start(uri);
    buffer_add(&out, uri, start);
    const char *at = uri + start;
    while (*at == '/') {
        size_t length = 1 + strcspn(at + 1, "/?");
        bool is_dots = length > 1 && length <= 3 && strspn(at + 1, ".") == length - 1;
        if (is_dots && length == 3) {
            const char *slash = memrchr(buffer_text(&out) + start, '/', out.length - start);
            if (slash)
                buffer_set_length(&out, (size_t)(slash - out.data));
        }
        if (!is_dots || at[length] != '/')
            buffer_add(&out, at, is_dots ? 1 : length);
        at += length;
    }
    buffer_add_text(&out, at);
    return buffer_finish(&out, arena);
}

/* How much of the base stands before the reference. */
static size_t kept_of(const char *base, const char *reference) {
    if (scheme_length(reference))
        return 0;
    if (*reference == '/')
        return reference[1] == '/' ? scheme_length(base) : path_start(base);
    size_t start = path_start(base);
    size_t end = strcspn(base, "?");
    while (*reference != '?' && end > start && base[end - 1] != '/')
        end--;
    return end;
}

/* The reference, less its fragment, made absolute as RFC 3986 does. */
static const char *uri_resolve(Arena *arena, const char *base, const char *reference) {
    int length = (int)strcspn(reference, "#");
    if (!length)
        return base;
    size_t kept = kept_of(base, reference);
    bool lacks_slash = kept > scheme_length(base) && kept == path_start(base) && *reference != '/';
    return remove_dot_segments(arena, arena_format(arena, "%.*s%s%.*s", (int)kept, base,
                                                   lacks_slash ? "/" : "", length, reference));
}

/* The text with each %XX decoded, but for %00. */
static char *uri_decode(Arena *arena, const char *text, size_t length) {
    char *decoded = arena_alloc(arena, length + 1);
    for (size_t at = 0, kept = 0; at < length; at++, kept++) {
        int byte = percent_byte(text + at, text + length);
        decoded[kept] = (char)(byte > 0 ? byte : text[at]);
        at += byte > 0 ? 2 : 0;
    }
    return decoded;
}

enum { BYTES_PER_PART = 512 };

void *resolver_refuse(Resolver *resolver, const SchemaPart *part, const Value *at,
                      const char *format, ...) {
    if (resolver->problem)
        return NULL;
    Buffer problem = {0};
    if (part)
        buffer_format(&problem, "at %s, ", part->location);
    BUFFER_FORMAT_ARGUMENTS(&problem, format);
    resolver->problem = buffer_finish(&problem, resolver->arena);
    resolver->problem_at = part && !part->file ? at : NULL;
    return NULL;
}

static void charge(Resolver *resolver, size_t bytes) {
    resolver->spent_bytes += bytes;
    if (resolver->spent_bytes > RESOLVER_MOST_BYTES)
        resolver_refuse(resolver, NULL, NULL, "the schema is too large");
}

/* Schemas in files often refer to others that few values need, so there a problem waits for a
 * value that reaches it. Elsewhere it is refused at once. */
static const SchemaPart *defer(Resolver *resolver, const SchemaPart *from, const Value *at,
                               const char *problem) {
    if (!from || !from->file)
        return resolver_refuse(resolver, from, at, "%s", problem);
    SchemaPart *part = arena_copy(resolver->arena, from, sizeof *from);
    part->value = value_null();
    part->problem = arena_format(resolver->arena, "at %s, %s", from->location, problem);
    return part;
}

static Draft draft_named(const char *uri, Draft otherwise) {
    static const char *const names[] = {"/draft-04/", "/draft-06/", "/draft-07/", "/2019-09/",
                                        "/2020-12/"};
    for (size_t i = 0; uri && i < COUNT_OF(names); i++)
        if (strstr(uri, names[i]))
            return (Draft)i;
    return otherwise;
}

static const char *id_of(const SchemaPart *part) {
    bool is_document = text_ends_with(part->location, "#");
    if (!is_document && part->draft <= DRAFT_7 && keywords_are_hidden(part->value, part->draft))
        return NULL;
    const char *id = value_get_text(part->value, "$id");
    return id || part->draft != DRAFT_4 ? id : value_get_text(part->value, "id");
}

static const SchemaPart *part_at(Resolver *resolver, const SchemaPart *parent, const Value *value,
                                 const char *location) {
    SchemaPart *part = arena_copy(resolver->arena, parent, sizeof *parent);
    part->value = value;
    part->location = location;
    part->draft = draft_named(value_get_text(value, "$schema"), parent->draft);
    const char *id = id_of(part);
    if (id) {
        part->base = uri_resolve(resolver->arena, parent->base, id);
        part->recursion = NULL;
    } else if (part->is_in_openapi && keywords_turn_on(value, "$recursiveAnchor")) {
        part->recursion = part;
    }
    charge(resolver, BYTES_PER_PART + strlen(location) + strlen(part->base));
    return part;
}

/* Keys are not escaped in a location, so that a secret in one can still be masked. */
static const SchemaPart *part_below(Resolver *resolver, const SchemaPart *parent,
                                    const Value *value, const char *key) {
    return part_at(resolver, parent, value,
                   arena_format(resolver->arena, "%s/%s", parent->location, key));
}

const SchemaPart *resolver_member(Resolver *resolver, const SchemaPart *parent, const char *key) {
    const Value *value = parent ? value_get(parent->value, key) : NULL;
    return value ? part_below(resolver, parent, value, key) : NULL;
}

static bool is_one_schema(Keyword keyword, const Value *operand) {
    KeywordOperand takes = keyword_operand(keyword);
    return takes == TAKES_SCHEMA ||
           (takes == TAKES_SCHEMA_OR_SCHEMAS && operand->kind != VALUE_LIST);
}

size_t subschema_count(Keyword keyword, const Value *operand) {
    if (keyword_operand(keyword) < TAKES_SCHEMA || keyword_wants(keyword, operand))
        return 0;
    return is_one_schema(keyword, operand) ? 1 : operand->length;
}

const SchemaPart *resolver_subschema(Resolver *resolver, const SchemaPart *parent, Keyword keyword,
                                     const Value *operand, size_t index) {
    const char *name = keyword_name(keyword);
    if (is_one_schema(keyword, operand))
        return part_below(resolver, parent, operand, name);
    if (operand->kind == VALUE_LIST)
        return part_below(resolver, parent, operand->items[index],
                          arena_format(resolver->arena, "%s/%zu", name, index));
    return part_below(
        resolver, parent, value_at(operand, index),
        arena_format(resolver->arena, "%s/%s", name, value_key_at(operand, index)->text));
}

static void add_name(Resolver *resolver, const char *uri, const SchemaPart *part) {
    void **slot = map_slot(&resolver->parts, uri);
    const SchemaPart *other = *slot;
    if (other && other->value != part->value)
        part = defer(resolver, part, part->value,
                     arena_format(resolver->arena, "the $id or $anchor is also that of %s",
                                  other->location));
    *slot = (void *)part;
}

static void add_dynamic_anchor(Resolver *resolver, const char *name, const SchemaPart *part) {
    void **first = map_slot(&resolver->dynamic_anchors, part->base);
    DynamicAnchor anchor = {.name = name, .part = part, .next = *first};
    *first = arena_copy(resolver->arena, &anchor, sizeof anchor);
}

static void add_names(Resolver *resolver, const SchemaPart *part) {
    const Value *schema = part->value;
    const char *id = id_of(part);
    const char *fragment = id ? strchr(id, '#') : NULL;
    if (fragment && fragment[1])
        add_name(resolver, arena_format(resolver->arena, "%s%s", part->base, fragment), part);
    if (id && *id && id != fragment && (!fragment || !map_get(&resolver->parts, part->base)))
        add_name(resolver, part->base, part);
    const SchemaPart *resource = map_get(&resolver->parts, part->base);
    if (resource && resource->value == schema && keywords_turn_on(schema, "$recursiveAnchor"))
        add_dynamic_anchor(resolver, "", part);
    for (size_t i = 0; schema->kind == VALUE_MAP && i < schema->length; i++) {
        Keyword keyword = keyword_find(value_key_at(schema, i)->text);
        const Value *operand = value_at(schema, i);
        if (keyword == KEYWORD_COUNT || keyword_wants(keyword, operand))
            continue;
        if (keyword == KEYWORD_ANCHOR || keyword == KEYWORD_DYNAMIC_ANCHOR)
            add_name(resolver, arena_format(resolver->arena, "%s#%s", part->base, operand->text),
                     part);
        if (keyword == KEYWORD_DYNAMIC_ANCHOR)
            add_dynamic_anchor(resolver, operand->text, part);
        for (size_t k = 0; !resolver->problem && k < subschema_count(keyword, operand); k++)
            add_names(resolver, resolver_subschema(resolver, part, keyword, operand, k));
    }
}

/* A document that names no draft has that of the reference `from`, which may be NULL. */
static const SchemaPart *add_document(Resolver *resolver, const SchemaPart *from,
                                      const Value *document, const char *uri, const char *file) {
    SchemaPart around = {.base = uri,
                         .file = file,
                         .draft = from ? from->draft : DRAFT_UNNAMED,
                         .is_in_openapi = from && from->is_in_openapi};
    const char *version = value_get_text(document, "openapi");
    if (version || value_get_text(document, "swagger")) {
        around.is_in_openapi = true;
        around.draft = !version || text_starts_with(version, "3.0")
                           ? DRAFT_OPENAPI_3_0
                           : draft_named(value_get_text(document, "jsonSchemaDialect"), DRAFT_2020);
    }
    const SchemaPart *root = part_at(resolver, &around, document,
                                     arena_format(resolver->arena, "%s#", file ? file : ""));
    add_name(resolver, uri, root);
    add_names(resolver, root);
    const Value *schemas = value_get(value_get(document, "components"), "schemas");
    for (size_t i = 0;
         schemas && schemas->kind == VALUE_MAP && i < schemas->length && !resolver->problem; i++)
        add_names(resolver, part_below(resolver, root, value_at(schemas, i),
                                       arena_format(resolver->arena, "components/schemas/%s",
                                                    value_key_at(schemas, i)->text)));
    return resolver->problem ? NULL : root;
}

const SchemaPart *resolver_open_inline(Resolver *resolver, const Value *schema) {
    return add_document(resolver, NULL, schema, "inline:/", NULL);
}

static const SchemaPart *open_document(Resolver *resolver, const SchemaPart *from,
                                       const char *file) {
    if (!resolver->folder) {
        resolver->has_skipped_file = true;
        return NULL;
    }
    Arena *arena = resolver->arena;
    const char *path = source_identity(arena, path_join(arena, resolver->folder, file));
    const SchemaPart *root = map_get(&resolver->files, path);
    if (root)
        return root;
    Buffer error = {0};
    ReadFile read = {.path = path};
    const Value *document = schema_file_load(path, &read.version, &error);
    VEC_PUSH(resolver->read, read);
    if (!document) {
        root =
            defer(resolver, from, NULL,
                  arena_format(arena, "cannot read '%s': %s", file, buffer_finish(&error, arena)));
        resolver->lacks_file = !root && access(path, F_OK) != 0;
        return root;
    }
    if (resolver->owns_documents)
        document = value_copy(arena, document);
    root = add_document(resolver, from, document, arena_format(arena, "file://%s", path), file);
    *map_slot(&resolver->files, path) = (void *)root;
    return root;
}

/* Takes the next key of a JSON pointer, which `*at` is the slash before. */
static const char *take_key(Arena *arena, const char **at) {
    char *key = arena_alloc(arena, strcspn(++*at, "/") + 1);
    for (char *end = key; **at && **at != '/'; ++*at) {
        bool is_escape = **at == '~' && ((*at)[1] == '0' || (*at)[1] == '1');
        *end++ = (char)(is_escape ? "~/"[*++*at - '0'] : **at);
    }
    return key;
}

static const Value *member(const Value *value, const char *key) {
    if (value->kind != VALUE_LIST)
        return value_get(value, key);
    bool is_index = *key && !key[strspn(key, "0123456789")] && (*key != '0' || !key[1]);
    size_t index = is_index ? strtoul(key, NULL, 10) : SIZE_MAX;
    return index < value->length ? value->items[index] : NULL;
}

static const char *hint_for(Arena *arena, const Value *value, const char *key) {
    Suggestion suggestion = {.wanted = key};
    for (size_t i = 0; value->kind == VALUE_MAP && i < value->length; i++)
        suggestion_consider(&suggestion, value_key_at(value, i)->text);
    return suggestion.best ? arena_format(arena, "; did you mean '%s'?", suggestion.best) : "";
}

/* What a pointer has reached. A mapping under an unknown key may be a schema. */
typedef enum { ROLE_SCHEMA, ROLE_SCHEMAS, ROLE_DATA, ROLE_UNKNOWN } Role;

/* Whether a mapping has an entry that no mapping of schemas could have. */
static bool has_data(const Value *value) {
    for (size_t i = 0; value->kind == VALUE_MAP && i < value->length; i++)
        if (value_at(value, i)->kind == VALUE_TEXT || value_at(value, i)->kind == VALUE_NUMBER)
            return true;
    return false;
}

/* A key whose value does not suit the keyword of that name is just a name. */
static Role role_below(Role role, const char *key, const Value *value) {
    if (role == ROLE_SCHEMAS)
        return ROLE_SCHEMA;
    Keyword keyword = role == ROLE_DATA ? KEYWORD_COUNT : keyword_find(key);
    if (keyword == KEYWORD_COUNT && text_equal(key, "schemas"))
        return ROLE_SCHEMAS;
    if (keyword == KEYWORD_COUNT || keyword_wants(keyword, value))
        return value->kind == VALUE_MAP ? ROLE_UNKNOWN : ROLE_DATA;
    if (keyword_operand(keyword) < TAKES_SCHEMA)
        return ROLE_DATA;
    return is_one_schema(keyword, value) ? ROLE_SCHEMA : ROLE_SCHEMAS;
}

/* `reference` is as written at `from`, and `root` is what it names before its fragment. */
static const SchemaPart *follow_fragment(Resolver *resolver, const SchemaPart *from,
                                         const Value *reference, const SchemaPart *root) {
    Arena *arena = resolver->arena;
    if (root->problem)
        return root;
    const char *mark = strchr(reference->text, '#');
    const char *at = mark ? uri_decode(arena, mark + 1, strlen(mark + 1)) : "";
    if (*at && *at != '/') {
        const SchemaPart *part =
            map_get(&resolver->parts, arena_format(arena, "%s#%s", root->base, at));
        return part ? part
                    : resolver_refuse(resolver, from, reference,
                                      "'%s' names no $anchor; a pointer starts with '#/'",
                                      reference->text);
    }
    const SchemaPart *part = root;
    Role role = ROLE_SCHEMA;
    while (*at && !resolver->problem) {
        const char *key = take_key(arena, &at);
        const Value *value = member(part->value, key);
        if (!value)
            return resolver_refuse(resolver, from, reference, "'%s' leads nowhere%s",
                                   reference->text, hint_for(arena, part->value, key));
        role = role_below(role, key, value);
        charge(resolver, part->value->length);
        part = part_below(resolver, part, value, key);
    }
    if ((role == ROLE_SCHEMAS &&
         !(has_data(part->value) && keywords_check_something(part->value))) ||
        role == ROLE_DATA)
        return resolver_refuse(resolver, from, reference, "'%s' does not lead to a schema",
                               reference->text);
    return resolver->problem ? NULL : part;
}

const SchemaPart *resolver_open_file(Resolver *resolver, const char *name) {
    Arena *arena = resolver->arena;
    if (strstr(name, "://"))
        return resolver_refuse(resolver, NULL, NULL,
                               "'%s' is a remote document, and nothing is fetched", name);
    if (!*name || *name == '#')
        return resolver_refuse(resolver, NULL, NULL, "'%s' names no file", name);
    const SchemaPart *root =
        open_document(resolver, NULL, arena_text(arena, name, strcspn(name, "#")));
    return root ? follow_fragment(resolver, NULL, value_text(arena, name), root) : NULL;
}

const SchemaPart *resolver_follow(Resolver *resolver, const SchemaPart *from,
                                  const Value *reference) {
    Arena *arena = resolver->arena;
    const char *text = reference->text;
    charge(resolver, BYTES_PER_PART + strlen(from->base));
    const char *uri = uri_resolve(arena, from->base, text);
    const SchemaPart *root = map_get(&resolver->parts, uri);
    /* What is published beside a file's $id is sought beside the file. */
    size_t folder = kept_of(from->base, "name");
    if (from->file && !uri_is_path(text) && folder > path_start(from->base) &&
        strncmp(uri, from->base, folder) == 0)
        text = uri + folder;
    if (!root && !uri_is_path(text))
        return resolver->has_skipped_file
                   ? NULL
                   : defer(resolver, from, reference,
                           arena_format(arena, "'%s' is a remote document, and nothing is fetched",
                                        text));
    if (!root) {
        const char *file = uri_decode(arena, text, strcspn(text, "#"));
        if (from->file && strchr(from->file, '/'))
            file = path_join(arena, path_folder(arena, from->file), file);
        root = open_document(resolver, from, file);
    }
    return root ? follow_fragment(resolver, from, reference, root) : NULL;
}

bool resolver_is_current(const Resolver *resolver) {
    for (size_t i = 0; i < resolver->read.count; i++) {
        Buffer error = {0};
        uint64_t version = 0;
        schema_file_load(resolver->read.items[i].path, &version, &error);
        buffer_free(&error);
        if (version != resolver->read.items[i].version)
            return false;
    }
    return true;
}

void resolver_free(Resolver *resolver) {
    map_free(&resolver->dynamic_anchors);
    VEC_FREE(resolver->read);
    map_free(&resolver->parts);
    map_free(&resolver->files);
}
