#include "scenario/json_schema/openapi.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { MOST_REFERENCES = 20, MOST_BASES = 1000 };

/* The mapping under `key`. NULL if there is none, which is a problem if something else is there. */
static const SchemaPart *mapping_at(Resolver *resolver, const SchemaPart *parent, const char *key) {
    const SchemaPart *part = resolver_member(resolver, parent, key);
    if (!part || part->value->kind == VALUE_MAP)
        return part;
    return resolver_refuse(resolver, part, NULL, "there must be a mapping, not %s",
                           value_describe(part->value));
}

/* What the part's $ref names; NULL if it has none, or on a problem. `count` is of those so far. */
static const SchemaPart *follow(Resolver *resolver, const SchemaPart *part, size_t count) {
    const Value *reference = value_get(part->value, "$ref");
    if (!reference)
        return NULL;
    const char *wanted = keyword_wants(KEYWORD_REF, reference);
    if (wanted)
        return resolver_refuse(resolver, part, NULL, "'$ref' must be %s", wanted);
    if (count == MOST_REFERENCES)
        return resolver_refuse(resolver, part, NULL, "'$ref' leads in a circle");
    const SchemaPart *target = resolver_follow(resolver, part, reference);
    if (target && target->problem)
        return resolver_refuse(resolver, NULL, NULL, "%s", target->problem);
    if (target && target->value->kind != VALUE_MAP)
        return resolver_refuse(resolver, part, NULL, "'%s' leads to no mapping", reference->text);
    return target;
}

/* The first that has the key, of the part and what it refers to; else NULL. */
static const SchemaPart *holder_of(Resolver *resolver, const SchemaPart *part, const char *key) {
    for (size_t count = 0; part && !value_get(part->value, key); count++)
        part = follow(resolver, part, count);
    return part;
}

/* The path of a server's URL, with a slash before it and none after it; or else empty. */
static const char *path_of_server(Arena *arena, const char *url) {
    const char *host = strstr(url, "//");
    const char *path = host ? host + 2 + strcspn(host + 2, "/") : url + strspn(url, ".");
    path += strspn(path, "/");
    int length = (int)strlen(path);
    while (length && path[length - 1] == '/')
        length--;
    return arena_format(arena, "%s%.*s", length ? "/" : "", length, path);
}

/* Adds the paths that a server's URL can have; `done` has been filled in, and `rest` has not. A
 * variable takes each value of its `enum`. Without one it takes its default, but stays a template
 * if it is within one segment of the path. */
static void add_bases(Resolver *resolver, const SchemaPart *owner, const Value *variables,
                      const char *done, const char *rest, ValueVec *bases) {
    enum { LONGEST_URL = 2000 };
    Arena *arena = resolver->arena;
    if (bases->count > MOST_BASES || strlen(done) + strlen(rest) > LONGEST_URL)
        resolver_refuse(resolver, owner, NULL, "the servers' URLs are too many or too long");
    if (resolver->problem)
        return;
    const char *open = strchr(rest, '{');
    const char *close = open ? strchr(open, '}') : NULL;
    if (!close) {
        const char *url = arena_format(arena, "%s%s", done, rest);
        VEC_PUSH(*bases, value_text(arena, path_of_server(arena, url)));
        return;
    }
    done = arena_format(arena, "%s%.*s", done, (int)(open - rest), rest);
    const char *name = arena_text(arena, open + 1, (size_t)(close - open - 1));
    const Value *choices = value_get(value_get(variables, name), "enum");
    if (!choices || keyword_wants(KEYWORD_REQUIRED, choices) || !choices->length) {
        const Value *value = value_get(value_get(variables, name), "default");
        const char *host = strstr(done, "//");
        if (!value || !value_is_scalar(value) ||
            (strchr(host ? host + 2 : done, '/') && value->length && !strchr(value->text, '/')))
            value = value_text(arena, arena_format(arena, "{%s}", name));
        choices = value_collection(arena, VALUE_LIST, &value, 1);
    }
    for (size_t i = 0; i < choices->length; i++)
        add_bases(resolver, owner, variables,
                  arena_format(arena, "%s%s", done, choices->items[i]->text), close + 1, bases);
}

/* The paths of the servers that `owner`, which may be NULL, lists; `outer` if it lists none. */
static const Value *read_bases(Resolver *resolver, const SchemaPart *owner, const Value *outer) {
    const Value *servers = owner ? value_get(owner->value, "servers") : NULL;
    if (!servers || !servers->length)
        return outer;
    ValueVec bases = {0};
    for (size_t i = 0; i < servers->length && !resolver->problem; i++) {
        const Value *server = servers->kind == VALUE_LIST ? servers->items[i] : NULL;
        const char *url = value_get_text(server, "url");
        if (url)
            add_bases(resolver, owner, value_get(server, "variables"), "", url, &bases);
        else
            resolver_refuse(resolver, owner, NULL, "'servers' must list mappings with a 'url'");
    }
    return value_finish(resolver->arena, VALUE_LIST, &bases);
}

static bool is_status(const char *key) {
    return text_equal(key, "default") ||
           (strlen(key) == 3 && *key >= '1' && *key <= '5' &&
            (strspn(key, "0123456789") == 3 || strcasecmp(key + 1, "XX") == 0));
}

static ApiResponse read_response(OpenApi *api, const SchemaPart *responses, const char *status) {
    Resolver *resolver = api->resolver;
    if (!is_status(status))
        resolver_refuse(resolver, responses, NULL, "'%s' is no status such as 200, 2XX or default",
                        status);
    const SchemaPart *holder =
        holder_of(resolver, mapping_at(resolver, responses, status), "content");
    const SchemaPart *content = mapping_at(resolver, holder, "content");
    if (!content || !content->value->length)
        return (ApiResponse){.status = status};
    size_t count = content->value->length;
    const JsonSchema **schemas = ARENA_ARRAY(resolver->arena, const JsonSchema *, count);
    for (size_t i = 0; i < count && !resolver->problem; i++) {
        const char *type = value_key_at(content->value, i)->text;
        const SchemaPart *media = value_is_blank(value_at(content->value, i))
                                      ? NULL
                                      : mapping_at(resolver, content, type);
        const SchemaPart *schema =
            resolver_member(resolver, holder_of(resolver, media, "schema"), "schema");
        if (schema && !resolver->problem)
            schemas[i] = compiler_add(api->compiler, schema);
    }
    return (ApiResponse){status, content->value, schemas};
}

static void read_responses(OpenApi *api, const SchemaPart *part, ApiOperation *operation) {
    const SchemaPart *responses = mapping_at(api->resolver, part, "responses");
    size_t count = responses ? responses->value->length : 0;
    operation->responses = ARENA_ARRAY(api->resolver->arena, ApiResponse, count);
    for (size_t i = 0; i < count && !api->resolver->problem; i++) {
        const char *status = value_key_at(responses->value, i)->text;
        if (!text_starts_with(status, "x-"))
            operation->responses[operation->response_count++] =
                read_response(api, responses, status);
    }
}

static void read_path(OpenApi *api, const SchemaPart *paths, const char *path, const Value *bases) {
    static const char *const methods[][2] = {
        {"get", "GET"},       {"head", "HEAD"},   {"post", "POST"},   {"put", "PUT"},
        {"delete", "DELETE"}, {"patch", "PATCH"}, {"trace", "TRACE"}, {"options", "OPTIONS"}};
    Resolver *resolver = api->resolver;
    if (*path != '/')
        resolver_refuse(resolver, paths, NULL, "the path '%s' must start with a slash", path);
    const SchemaPart *item = mapping_at(resolver, paths, path);
    bases = read_bases(resolver, holder_of(resolver, item, "servers"), bases);
    for (size_t i = 0; i < COUNT_OF(methods) && !resolver->problem; i++) {
        const char *key = methods[i][0];
        const SchemaPart *part = mapping_at(resolver, holder_of(resolver, item, key), key);
        if (!part)
            continue;
        ApiOperation operation = {
            .method = methods[i][1], .path = path, .bases = read_bases(resolver, part, bases)};
        read_responses(api, holder_of(resolver, part, "responses"), &operation);
        VEC_PUSH(api->operations, operation);
    }
}

static void read_document(OpenApi *api, const SchemaPart *root) {
    Resolver *resolver = api->resolver;
    const char *version = value_get_text(root->value, "openapi");
    if (!version || !(text_starts_with(version, "3.0") || text_starts_with(version, "3.1")))
        resolver_refuse(resolver, root, NULL, "'openapi' must give the version 3.0 or 3.1");
    const Value *top = value_text(resolver->arena, "");
    const Value *bases =
        read_bases(resolver, root, value_collection(resolver->arena, VALUE_LIST, &top, 1));
    const SchemaPart *paths = mapping_at(resolver, root, "paths");
    for (size_t i = 0; paths && i < paths->value->length && !resolver->problem; i++) {
        const char *path = value_key_at(paths->value, i)->text;
        if (!text_starts_with(path, "x-"))
            read_path(api, paths, path, bases);
    }
    if (!api->operations.count)
        resolver_refuse(resolver, root, NULL, "there is no operation under 'paths'");
}

OpenApi openapi_read(const char *folder, const char *file) {
    OpenApi api = {0};
    api.compiler = compiler_for_openapi(folder, &api.resolver);
    const SchemaPart *root = resolver_open_file(api.resolver, file);
    if (root)
        read_document(&api, root);
    api.problem = api.resolver->problem;
    return api;
}

void openapi_free(OpenApi *api) {
    VEC_FREE(api->operations);
    compiler_free(api->compiler);
}

void openapi_check(const Reader *reader, const Value *file) {
    OpenApi api = openapi_read(reader->source->folder, file->text);
    if (api.problem)
        READER_WARNING(reader, file, "invalid OpenAPI document: %s", api.problem);
    compiler_show_warnings(api.compiler, reader, file);
    openapi_free(&api);
}
