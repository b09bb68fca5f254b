#include "step/json_schema/contract.h"

#include "base/json.h"
#include "base/text.h"
#include "step/json_schema/assertions.h"
#include "step/json_schema/validate.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>
#include <strings.h>

/* Takes the next byte of a path, and decodes %XX unless that is a slash or a NUL. */
static char take_byte(const char **at) {
    const char *text = (*at)++;
    int byte = percent_byte(text, text + strnlen(text, 3));
    if (byte <= 0 || byte == '/')
        return *text;
    *at += 2;
    return (char)byte;
}

/* Adds a path template as a pattern for fnmatch. `rank` gets a digit a segment, which is higher the
 * more concrete that is: `{id}`, `{id}.json`, `me`. */
static void add_template(Buffer *pattern, Buffer *rank, const char *at) {
    while (*at) {
        const char *close = *at == '{' ? strchr(at, '}') : NULL;
        if (*at == '/')
            buffer_add_char(rank, '2');
        if (close) {
            rank->data[rank->length - 1] = at[-1] == '/' && strchr("/", close[1]) ? '0' : '1';
            buffer_add_text(pattern, "?*");
            at = close + 1;
        } else {
            char byte = take_byte(&at);
            buffer_add_text(pattern, strchr("*?[\\", byte) ? "\\" : "");
            buffer_add_char(pattern, byte);
        }
    }
}

/* NULL if the decoded path is not the template's below that base; else the greater text, the better
 * it fits. Of paths that are equally concrete, one that has the method is better. */
static const char *rank_path(Arena *arena, const char *base, const char *template, const char *path,
                             bool has_method) {
    Buffer pattern = {0};
    Buffer rank = {0};
    add_template(&pattern, &rank, base);
    if (!text_equal(template, "/") || text_ends_with(path, "/"))
        add_template(&pattern, &rank, template);
    buffer_add_char(&rank, has_method ? '1' : '0');
    bool fits = fnmatch(buffer_text(&pattern), path, FNM_PATHNAME) == 0;
    const char *found = fits ? arena_strdup(arena, rank.data) : NULL;
    buffer_free(&pattern);
    buffer_free(&rank);
    return found;
}

static ApiOperation *find_operation(Arena *arena, OpenApi *api, const char *method,
                                    const char *path, Buffer *why) {
    char *decoded = arena_alloc(arena, strlen(path) + 1);
    const char *at = path;
    for (char *end = decoded; *at; end++)
        *end = take_byte(&at);
    ApiOperation *best = NULL;
    const char *best_rank = "";
    for (size_t i = 0; i < api->operations.count; i++) {
        ApiOperation *operation = &api->operations.items[i];
        for (size_t k = 0; k < operation->bases->length; k++) {
            const char *rank = rank_path(arena, operation->bases->items[k]->text, operation->path,
                                         decoded, text_equal(operation->method, method));
            if (rank && strcmp(rank, best_rank) > 0) {
                best = operation;
                best_rank = rank;
            }
        }
    }
    if (best && text_equal(best->method, method))
        return best;
    const char *base = api->operations.items[0].bases->items[0]->text;
    buffer_format(why, "the operation %s %s is not declared", method, path);
    if (best)
        buffer_format(why, "; %s has no %s", best->path, method);
    else if (*base)
        buffer_format(why, "; the document's paths follow %s", base);
    return NULL;
}

static const ApiResponse *find_response(const ApiOperation *operation, const char *status,
                                        Buffer *why) {
    const char *const keys[] = {status, (char[]){*status, 'X', 'X', '\0'}, "default"};
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        for (size_t i = 0; i < operation->response_count; i++)
            if (strcasecmp(operation->responses[i].status, keys[k]) == 0)
                return &operation->responses[i];
    buffer_format(why, "the status %s is not declared", status);
    for (size_t i = 0; i < operation->response_count; i++)
        buffer_format(why, "%s%s", i ? ", " : "; there is ", operation->responses[i].status);
    return NULL;
}

/* A media type in lower case, without its parameters. */
static const char *essence_of(Arena *arena, const char *type) {
    char *essence = arena_text(arena, type, strcspn(type, "; \t"));
    for (char *at = essence; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return essence;
}

/* The index of the narrowest media type or range that has `type`; the count if none has it. */
static size_t find_media(Arena *arena, const Value *content, const char *type) {
    const char *essence = essence_of(arena, type);
    size_t best = content->length;
    size_t best_rank = 0;
    for (size_t i = 0; i < content->length; i++) {
        const char *key = value_key_at(content, i)->text;
        const char *range = essence_of(arena, key);
        size_t rank = strcasecmp(key, type) == 0        ? SIZE_MAX
                      : text_equal(range, essence)      ? SIZE_MAX - 1 - (strchr(key, ';') != NULL)
                      : fnmatch(range, essence, 0) == 0 ? strlen(range)
                                                        : 0;
        if (rank > best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

/* The schema, or what it refers to if it names no type itself. */
static const JsonSchema *typed_schema(const JsonSchema *schema) {
    for (size_t i = 0; i < VALIDATION_MOST_DEPTH && !schema->part->problem &&
                       !schema->rules[KEYWORD_TYPE] && schema->rules[KEYWORD_REF];
         i++)
        schema = schema->rules[KEYWORD_REF]->schemas[0];
    return schema;
}

/* `schema` may be NULL, and so may `body` if it is not at hand. */
static ContractOutcome judge_body(Arena *arena, const JsonSchema *schema, const char *essence,
                                  const Value *body, Buffer *why) {
    bool is_json = text_ends_with(essence, "/json") || text_ends_with(essence, "+json");
    const JsonSchema *typed = schema ? typed_schema(schema) : NULL;
    if (typed ? text_equal(typed->format, "binary") : !is_json || !body)
        return CONTRACT_KEPT;
    const SchemaRule *types = typed ? typed->rules[KEYWORD_TYPE] : NULL;
    if (!is_json && !typed->part->problem && !typed->is_false &&
        !(types && assertion_names_type(types->operand, "string"))) {
        if (!keywords_check_something(typed->part->value))
            return CONTRACT_KEPT;
        buffer_format(why, "a body of %s is not checked against its schema", essence);
        return CONTRACT_BODY_UNCHECKED;
    }
    if (!body) {
        buffer_add_text(why, "the body is too large, or cannot be decoded");
        return CONTRACT_UNDECIDED;
    }
    Buffer error = {0};
    const Value *value = is_json ? json_parse(arena, body->text, body->length, &error) : body;
    if (!value) {
        const char *cause = buffer_finish(&error, arena);
        buffer_format(why, "the body is not JSON: %s", body->length ? cause : "it is empty");
        return text_starts_with(cause, JSON_TOO_DEEP) ? CONTRACT_UNDECIDED : CONTRACT_BROKEN;
    }
    SchemaOutcome outcome = schema ? json_schema_validate(schema, value, is_json ? "json" : "body",
                                                          SCHEMA_WORK_LIMIT, why)
                                   : SCHEMA_VALID;
    return outcome == SCHEMA_VALID     ? CONTRACT_KEPT
           : outcome == SCHEMA_INVALID ? CONTRACT_BROKEN
                                       : CONTRACT_UNDECIDED;
}

static const char *text_at(const Value *response, const char *key) {
    const Value *value = value_get(response, key);
    return value && value_is_scalar(value) && value->kind != VALUE_NULL ? value->text : "";
}

ContractOutcome contract_judge(Arena *arena, OpenApi *api, const Value *response, Buffer *why) {
    const char *method = text_at(response, "method");
    const char *path = text_at(response, "path");
    const char *status = text_at(response, "status");
    const char *type = text_at(response, "content_type");
    const Value *body = value_get(response, "body");
    body = body && body->kind == VALUE_TEXT ? body : NULL;
    ApiOperation *operation = find_operation(arena, api, method, path, why);
    if (!operation)
        return CONTRACT_BROKEN;
    operation->is_reached = true;
    buffer_format(why, "%s %s: ", method, operation->path);
    const ApiResponse *declared = find_response(operation, status, why);
    if (!declared)
        return CONTRACT_BROKEN;
    const Value *content = declared->content;
    bool has_no_body =
        text_equal(method, "HEAD") || text_equal(status, "204") || text_equal(status, "304");
    /* Servers add a note for people to a redirect, and documents leave it out. */
    if (content ? has_no_body && !*type : (body && !body->length) || *status == '3')
        return CONTRACT_KEPT;
    size_t media =
        content ? find_media(arena, content, *type ? type : "application/octet-stream") : 0;
    if (content && media < content->length)
        return has_no_body ? CONTRACT_KEPT
                           : judge_body(arena, declared->schemas[media], essence_of(arena, type),
                                        body, why);
    if (*type)
        buffer_format(why, "the content type %s is not declared for %s", type, declared->status);
    else
        buffer_format(why, "the response %s has no content type", status);
    for (size_t i = 0; content && i < content->length; i++)
        buffer_format(why, "%s%s", i ? ", " : "; there is ", value_key_at(content, i)->text);
    buffer_add_text(why, content ? "" : "; it should have no body");
    return CONTRACT_BROKEN;
}
